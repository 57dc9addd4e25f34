"""The set-up of one JWST integration, and its noise."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from .._support.arrays import Array
from .._support.checks import whole_number
from ..catalogue.targets import Target
from .detector import Spectrum, spectrum, starlight
from .instruments import Mode, frame_times
from .readout import MOST_EXCESS_GB, MOST_GROUPS, Ramp, checked_readout, longest_ramp, rapid

_FILL_LIMIT = 0.8
# Charge spills from saturated pixels, which we do not model. These are in full wells.
_MOST_CHOSEN_FILL, _HOPELESS_FILL = 4, 10
_LONGEST_INTEGRATION_S = 200  # for faint stars, so that ingress stays resolved
_LEAST_OVERLAP = 2 / 3
_USUAL_VISIT_H = 8.0

Band = tuple[float, float]


@dataclass(frozen=True)
class Noise:
    """The detector's set-up, and the noise on one integration over the whole band.

    If you gave `forecast` your own `ppm` and `cadence_s`, only those two are known. The other
    fields are then None, and `warnings` is empty.

    Attributes:
        ppm: The noise, in parts per million. For a JWST mode it is scaled to match PandExo. It
            does not include `achieved`, `achieved_factor` or `floor_ppm`.
        cadence_s: The time from one integration to the next, with the reset, in seconds.
        groups: The number of groups in each integration.
        subarray: The subarray's name, in lower case.
        well_fill: How full the brightest pixel gets, as a fraction of its well. Above 1, it
            saturates.
        photon_ppm: The star's photon noise, in parts per million. This and the next two add in
            quadrature to the noise before it is scaled to match PandExo.
        read_ppm: The detector's read noise, in parts per million.
        background_ppm: The background's noise, in parts per million.
        warnings: Sentences about any trouble with the set-up, such as saturation.
        readout: The readout pattern's name, such as "NRSRAPID".
    """

    ppm: float
    cadence_s: float
    groups: int | None = None
    subarray: str | None = None
    well_fill: float | None = None
    photon_ppm: float | None = None
    read_ppm: float | None = None
    background_ppm: float | None = None
    warnings: tuple[str, ...] = ()
    readout: str | None = None


def checked_band(mode: Mode, band: Band | None, subarray: str | None = None) -> Band:
    """The part of the band that the mode covers on that subarray, which must be most of it."""
    subarray = mode.checked_subarray(subarray) if subarray else None
    start, end = mode.band_on(subarray)
    if band is None:
        return start, end
    low, high = max(band[0], start), min(band[1], end)
    if not high - low >= _LEAST_OVERLAP * (band[1] - band[0]):
        mend = "the subarray" if mode.is_cut_by(subarray) else "the mode"
        raise ValueError(
            f"The band {band[0]:g}–{band[1]:g} µm is outside {_named(mode, subarray)}, which "
            f"covers {start:g}–{end:g} µm; change the band or {mend}."
        )
    return low, high


def mean_wavelength(mode: Mode, band: Band, teff_k: float, subarray: str | None = None) -> float:
    """Weighted by the photons that are counted."""
    subarray = mode.checked_subarray(subarray) if subarray else None
    _require_light(mode, band, subarray, teff_k)
    edges, rate, _ = starlight(mode, subarray, teff_k)
    inside = np.clip(edges, *band)
    weights = rate * np.diff(inside) / np.diff(edges)
    return float(np.average((inside[1:] + inside[:-1]) / 2, weights=weights))


def integration_noise(
    target: Target,
    mode: Mode,
    band: Band,
    groups: int | None = None,
    subarray: str | None = None,
    readout: str | None = None,
    *,
    visit_h: float = _USUAL_VISIT_H,
) -> Noise:
    """What is not given is chosen. Groups with no readout pattern count single frames."""
    subarray = mode.checked_subarray(subarray) if subarray else None
    readout = checked_readout(mode.instrument, readout) if readout else None
    options = (subarray,) if subarray else mode.subarrays or mode.instrument.subarrays[:1]
    _require_light(mode, band, subarray, target["teff_k"])
    warnings: list[str] = []
    if groups is None:
        ramp = _chosen_ramp(target, mode, band, options, readout, visit_h)
    else:
        ramp, warnings = _given_ramp(mode, groups, options[0], readout, visit_h)

    light = _light(target, mode, ramp.subarray)
    fill, left = _fill(light, ramp), _unsaturated(light, ramp, band)
    if fill > _HOPELESS_FILL or not left or (groups is None and left < _LEAST_OVERLAP):
        raise ValueError(
            f"{target.name}’s star (Ks = {target['ks_mag']:g}) is too bright for {mode.name}: "
            f"with {_groups(ramp)} the brightest pixel fills to {fill:.0%} of its well, and "
            f"{1 - left:.0%} of the band is lost. Choose another mode, a smaller subarray, "
            f"{'fewer groups, ' * (ramp.groups > 1)}or a band where the star is fainter."
        )
    information, shares = light.measure(ramp)
    information = information * light.share_in(band)
    total = information.sum()
    photon, read, sky = (1e6 * np.sqrt(shares @ information) / total).tolist()
    ppm = mode.instrument.calibration * 1e6 / float(np.sqrt(total))
    warnings += _cautions(light, ramp, visit_h)
    set_up = ramp.cadence_s, ramp.groups, ramp.subarray, fill
    return Noise(ppm, *set_up, photon, read, sky, tuple(warnings), ramp.readout)


def channel_ppm(target: Target, mode: Mode, noise: Noise, edges: Array) -> Array:
    """PandExo-equivalent noise in each channel, under the set-up that gave `noise`.

    `edges` has a row of two wavelengths for each channel. One that cannot be used is infinite.
    Over the channels of a band, 1/ppm² adds up to the band's.
    """
    if not (noise.groups and noise.subarray):
        raise ValueError("Noise that was typed in has no channels; choose a JWST mode.")
    instrument = mode.instrument
    ramp = Ramp(instrument, noise.subarray, noise.readout or rapid(instrument), noise.groups)
    light = _light(target, mode, ramp.subarray)
    running = np.append(0, np.cumsum(light.measure(ramp)[0]))
    information = np.diff(np.interp(edges, light.edges, running))[:, 0]
    with np.errstate(divide="ignore"):
        return 1e6 * instrument.calibration / np.sqrt(np.maximum(information, 0))


def _light(target: Target, mode: Mode, subarray: str) -> Spectrum:
    return spectrum(mode, subarray, target["teff_k"], target["ks_mag"])


def _named(mode: Mode, subarray: str | None) -> str:
    return (
        f"{mode.name} on {subarray.upper()}" if subarray and mode.is_cut_by(subarray) else mode.name
    )


def _groups(ramp: Ramp) -> str:
    return f"{ramp.groups} group{'s' * (ramp.groups > 1)} of {ramp.readout}"


def _require_light(mode: Mode, band: Band, subarray: str | None, teff_k: float) -> None:
    edges, rate, _ = starlight(mode, subarray, teff_k)
    if not rate @ np.diff(np.clip(edges, *band)) > 0:
        raise ValueError(
            f"The band {band[0]:g}–{band[1]:g} µm falls in the gap between the detectors of "
            f"{_named(mode, subarray)}, or off them; move or widen it."
        )


def _fill(light: Spectrum, ramp: Ramp) -> float:
    return light.peak_filling * ramp.frames * ramp.frame_s


def _unsaturated(light: Spectrum, ramp: Ramp, band: Band) -> float:
    """The share of the band's lit wavelengths that still give a measurement."""
    widths = light.share_in(band) * np.diff(light.edges)
    return float(widths @ (light.kept_groups(ramp) > 0) / widths.sum())


def _given_ramp(
    mode: Mode, groups: int, subarray: str, readout: str | None, visit_h: float
) -> tuple[Ramp, list[str]]:
    instrument, most = mode.instrument, MOST_GROUPS[mode.instrument.name]
    groups = whole_number("groups", groups, 1, max(MOST_GROUPS.values()))
    if groups == 1 and instrument.name == "MIRI":
        raise ValueError("MIRI cannot take one group; give at least 2, and 5 or more if you can.")
    if groups <= most:
        return Ramp(instrument, subarray, readout or rapid(instrument), groups), []
    limit = f"APT allows {mode.name} at most {most} groups, not {groups}"
    if readout:
        raise ValueError(f"{limit}; give fewer, or leave the readout pattern to be chosen.")
    ramp = longest_ramp(instrument, subarray, groups, visit_h)
    return ramp, [f"{limit}. This forecast is for the nearest set-up it allows: {_groups(ramp)}."]


def _chosen_ramp(
    target: Target,
    mode: Mode,
    band: Band,
    subarrays: tuple[str, ...],
    readout: str | None,
    visit_h: float,
) -> Ramp:
    shortest = []
    for subarray in subarrays:
        light = _light(target, mode, subarray)
        seconds = min(_FILL_LIMIT / light.peak_filling, _LONGEST_INTEGRATION_S)
        frames = int(seconds / frame_times()[subarray])
        ramp = longest_ramp(mode.instrument, subarray, frames, visit_h, readout)
        if _fill(light, ramp) <= _FILL_LIMIT:
            return ramp
        shortest.append(ramp)
    # The prism's red end is far fainter than its peak, so observers let the peak saturate.
    if _fill(light, ramp) <= 1 and mode.name != "PRISM":
        return ramp

    def information_rate(ramp: Ramp) -> float:
        light = _light(target, mode, ramp.subarray)
        return float(light.measure(ramp)[0] @ light.share_in(band)) / ramp.cadence_s

    candidates = list(shortest)
    for start in shortest:
        longer = replace(start, groups=start.groups + 1)
        while _fill(_light(target, mode, start.subarray), longer) <= _MOST_CHOSEN_FILL:
            if longer.data_excess_gb(visit_h) <= MOST_EXCESS_GB:
                candidates.append(longer)
            longer = replace(longer, groups=longer.groups + 1)
    best = max(candidates, key=information_rate)
    left = _unsaturated(_light(target, mode, best.subarray), best, band)
    return best if left >= _LEAST_OVERLAP or mode.name == "LRS" else replace(ramp, groups=1)


def _cautions(light: Spectrum, ramp: Ramp, visit_h: float) -> list[str]:
    def span(cells: NDArray[np.bool_]) -> str:
        return f"{light.edges[:-1][cells][0]:.2f}–{light.edges[1:][cells][-1]:.2f} µm"

    fill, found = _fill(light, ramp), []
    filled = f"with {_groups(ramp)} the brightest pixel fills to {fill:.1%} of its well"
    if fill > 1:
        kept = light.kept_groups(ramp)
        text = f"The detector saturates: {filled}."
        if (shortened := (kept > 0) & (kept < ramp.groups)).any():
            text += f" Over {span(shortened)} only the groups before saturation count."
        if (kept == 0).any():
            text += f" {span(kept == 0)} is lost."
        found.append(text)
    elif fill > _FILL_LIMIT:
        found.append(f"The star is bright: {filled}, past the usual {_FILL_LIMIT:.0%}.")
    if ramp.groups == 1:
        found.append(
            "One group has no first read to subtract. Drifts in the detector’s bias then add "
            "noise that this forecast leaves out."
        )
    if (excess := ramp.data_excess_gb(visit_h)) > MOST_EXCESS_GB:
        found.append(
            f"With {_groups(ramp)}, {visit_h:.1f} hours make a data excess of {excess:.0f} GB, "
            f"over the advised {MOST_EXCESS_GB:g} GB. Shorten the visit, or use a readout pattern "
            "that saves fewer frames."
        )
    return found
