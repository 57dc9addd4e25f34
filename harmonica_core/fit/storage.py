"""Fits as JSON and as ECSV. Each file holds the whole fit, and loads again."""

import io
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from .._model.limb_depths import DEFINITIONS
from ..io.source import Source, content_of, name_of
from ..io.text import decode
from ..io.writing import require_absent, write
from .results import Check, Fit, OrderScore, channel_from, curve_from, is_term, posterior_from

FORMAT = 2
FILES = "fit.json", "fit.ecsv"
_KIND = "harmonica-explorer fit"
_UNITS = {"t0": "d", "period": "d", "ramp_days": "d", "inc_deg": "deg", "omega_deg": "deg"}
_MOST_JOINT_CHANNELS = 500  # beyond which the matrix is left to `limb_spectra` to rebuild
_LINE = 10_000  # characters of the JSON in each line of an ECSV header


def unit_of(name: str) -> str:
    return "stellar radii" if name in ("a", "b") or is_term(name) else _UNITS.get(name, "")


def to_dict(fit: Fit, arrays: bool = True) -> dict[str, Any]:
    """Without `arrays`, the light curve and the posterior's draws are left out."""
    content: dict[str, Any] = {
        "kind": _KIND,
        "format": FORMAT,
        "units": {name: unit_of(name) for name in fit.white.values},
    }
    content |= json.loads(json.dumps(asdict(fit), default=np.ndarray.tolist))
    content["common_covariance"] = content.pop("_common_covariance")
    if not arrays:
        del content["curve"]
        for part in content, *content["channels"]:
            part.pop("curve", None)
            for name in "draws", "chains":
                (part["posterior"] or {}).pop(name, None)
    return content


def to_json(fit: Fit) -> str:
    return json.dumps(to_dict(fit), allow_nan=False)


def to_ecsv(fit: Fit) -> str:
    """One row for each channel. The header's `fit` holds the JSON, so that nothing is lost."""
    from astropy.table import Column, Table

    table = Table()
    table["wavelength"] = Column(fit.wavelength_um, unit="um")
    table["points"] = [channel.points for channel in fit.channels]
    table["rms_ppm"] = np.array([channel.rms_ppm for channel in fit.channels], float)
    table["failed"] = [bool(channel.failure) for channel in fit.channels]
    for name in fit.white.values:
        about = {"unit": _UNITS.get(name), "description": unit_of(name) or None}
        table[name] = Column(
            [channel.values.get(name, np.nan) for channel in fit.channels], **about
        )
        if any(name in channel.sigma for channel in fit.channels):
            table[f"{name}_sigma"] = Column(
                np.array([channel.sigma.get(name) for channel in fit.channels], float), **about
            )
    limbs = fit.limb_spectra("half-area")
    for k, limb in enumerate(("morning", "evening")):
        table[f"{limb}_depth"] = Column(limbs.depths[:, k], description=DEFINITIONS["half-area"])
        table[f"{limb}_depth_sigma"] = np.sqrt(limbs.covariance[:, k, k].clip(0))
    table["limb_depth_covariance"] = limbs.covariance[:, 0, 1]
    if 1 < len(fit.channels) <= _MOST_JOINT_CHANNELS:
        rows = limbs.joint_covariance.reshape(len(fit.channels), 2, -1)
        about_joint = "with the morning, then the evening, of each channel in turn"
        for k, limb in enumerate(("morning", "evening")):
            table[f"{limb}_joint_covariance"] = Column(
                np.nan_to_num(rows[:, k]), description=about_joint
            )
    table["instrument"] = [channel.instrument + 1 for channel in fit.channels]
    whole = to_json(fit)
    table.meta = {
        "kind": _KIND,
        "format": FORMAT,
        "version": fit.version,
        "verdict": fit.verdict,
        "time_system": fit.time_system,
        "settings": json.dumps(fit.settings),
    }
    table.meta["fit"] = [whole[k : k + _LINE] for k in range(0, len(whole), _LINE)]
    text = io.StringIO()
    table.write(text, format="ascii.ecsv")
    return text.getvalue()


def save(fit: Fit, folder: Path, overwrite: bool) -> list[Path]:
    for name in FILES:
        require_absent(folder / name, overwrite)
    contents = to_json(fit), to_ecsv(fit)
    return [
        write(folder / name, content, overwrite)
        for name, content in zip(FILES, contents, strict=True)
    ]


def is_saved_fit(content: bytes) -> bool:
    return _KIND.encode() in content[:200_000]


def load_fit(source: Source, name: str | None = None) -> Fit:
    """Open a fit that `Fit.save`, `harmonica fit --out` or the app's Fit page saved.

    Args:
        source: The path or the bytes of a fit.json or a fit.ecsv, or the path of the folder that
            holds fit.json. Files in formats 1 and 2 open.
        name: What to call the file in an error message. The default, None, uses the file's name.

    Returns:
        The `Fit`, with its light curve, its settings and any posterior.

    Raises:
        ValueError: If the file is missing, is damaged, is not a saved fit, or is in a format that
            needs a later release.
    """
    if not isinstance(source, bytes) and Path(source).is_dir():
        source = Path(source) / FILES[0]
    try:
        text = decode(content_of(source))
        try:
            content = json.loads(_json_in_ecsv(text) if text.startswith("# %ECSV") else text)
            kind, version = content["kind"], content["format"]
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise ValueError("it is not a saved fit, or it is damaged") from error
        if kind != _KIND or version not in range(1, FORMAT + 1):
            raise ValueError(
                f"it has format {version}, and this release reads up to format {FORMAT}; upgrade"
            )
        try:
            return _from_dict(content)
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            raise ValueError(
                f"it is damaged ({type(error).__name__}: {str(error)[:80]})"
            ) from error
    except ValueError as error:
        raise ValueError(f"Cannot load {name_of(source, name)}: {error}.") from error


def _json_in_ecsv(text: str) -> str:
    from astropy.table import meta

    header = [line[2:] for line in text.split("\n")[1:] if line.startswith("#")]
    try:
        return "".join(meta.get_header_from_yaml(header)["meta"]["fit"])
    except meta.YamlParseError as error:
        raise ValueError from error


def _from_dict(content: dict[str, Any]) -> Fit:
    newer = [
        "verdict",
        "detections",
        "shared",
        "log_bayes_factor",
        "variation_sigma",
        "water_index",
    ]
    fit = Fit(
        **{
            name: content[name] for name in ("name", "planet", "time_system", "settings", "version")
        },
        white=channel_from(content["white"]),
        channels=tuple(channel_from(channel) for channel in content["channels"]),
        notes=tuple(map(str, content["notes"])),
        warnings=tuple(map(str, content["warnings"])),
        orders=tuple(OrderScore(**score) for score in content["orders"]),
        curve=curve_from(content["curve"]),
        posterior=posterior_from(content["posterior"]),
        **{name: content[name] for name in newer if name in content},
        checks=tuple(Check(**check) for check in content.get("checks", ())),
        instruments={k: channel_from(v) for k, v in content.get("instruments", {}).items()},
        _common_covariance=content.get("common_covariance"),
    )
    # Use each part once, so that damage is found now and not in the middle of a plot.
    (
        repr(fit),
        fit.transit,
        fit.limb_spectra(),
        fit.string_draws(1),
        fit.curve.residual_ppm + fit.curve.times,
    )
    return fit
