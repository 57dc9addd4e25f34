"""The command that repeats a forecast."""

import shlex
from dataclasses import fields

from ..atmosphere.built_in import Atmosphere, edits
from ..atmosphere.limb_model import LimbModel
from ..catalogue.priors import ephemeris_error
from ..catalogue.targets import ASSUMED, ASSUMED_VALUES
from .plan import Plan
from .signals import Oblateness

_FLAGS = {
    **{"delta_t_k": "--delta-t", "flattening": "--oblateness", "tilt_deg": "--tilt-deg"},
    **{"scale_heights": "--scale-heights", "cloud_offset": "--cloud-offset"},
    "molecular_weight": "--molecular-weight",
}


def command(plan: Plan) -> str:
    """The command line that repeats this forecast."""
    words: list[object] = ["harmonica", "forecast"]
    for option in fields(plan):
        value, flag = getattr(plan, option.name), "--" + option.name.replace("_", "-")
        if option.name in ("planet", "signal", "values", "priors", "atmosphere", "versus") or (
            value == option.default and option.name != "mode"
        ):
            continue
        words += (
            [flag]
            if value is True
            else [flag, *value]
            if isinstance(value, tuple)
            else [flag, value]
        )
    if plan.signal:
        for option in fields(plan.signal):
            value = getattr(plan.signal, option.name)
            if value != option.default or option.name == (
                "flattening" if isinstance(plan.signal, Oblateness) else "delta_t_k"
            ):
                words += [_FLAGS[option.name], value]
    words += _model_words(plan)
    values, priors = dict(plan.values), dict(plan.priors)
    if not plan.planet.is_bundled:
        values, priors = _planets_values(plan) | values, _planets_priors(plan) | priors
        words.append("--unlisted")
    for flag, settings in ("--set", values), ("--prior", priors):
        words += [word for name, value in settings.items() for word in (flag, f"{name}={value}")]
    name = plan.planet.name
    words = [*words, "--", name] if name.startswith("-") else [*words[:2], name, *words[2:]]
    is_partial = plan.versus is not None and _versus_word(plan) is None
    remark = "  # without the comparison, whose model only the library can describe"
    return shlex.join(map(str, words)) + remark * is_partial


def _planets_values(plan: Plan) -> dict[str, float]:
    """Less those that are assumed, so that the repeat says so too."""
    target = plan.target
    replaced = {{"a0": "rp_rs", "inc_deg": "b"}.get(name, name) for name in plan.values}
    return {
        name: value
        for name, value in target.values.items()
        if name not in replaced
        and not (target.origins[name] == ASSUMED and value == ASSUMED_VALUES.get(name))
    }


def _planets_priors(plan: Plan) -> dict[str, float]:
    """The planet's published errors, which --set does not carry."""
    names = [name for name in ("a", "b", "ecc", "omega_deg") if name in plan.target.errors]
    names += ["t0"] * (plan.t0_sigma_s is None and ephemeris_error(plan.target) is not None)
    return {name: plan.widths[name] for name in names if name in plan.widths}


def _versus_word(plan: Plan) -> str | None:
    """None if --versus cannot say it: that takes a plain preset, or one file."""
    versus = plan.versus
    if isinstance(versus, Atmosphere):
        return versus.preset if edits(versus) == plan.gases else None
    files = (versus._files or (versus.name,)) if isinstance(versus, LimbModel) else ()
    return files[0] if len(files) == 1 else None


def _model_words(plan: Plan) -> list[object]:
    words: list[object] = []
    if isinstance(plan.atmosphere, Atmosphere):
        words += ["--atmosphere", plan.atmosphere.preset]
        for name, value in edits(plan.atmosphere).items():
            words += ["--" + name.replace("_", "-"), value]
    elif isinstance(plan.atmosphere, LimbModel):
        first, *evening = plan.atmosphere._files or (plan.atmosphere.name,)
        words += ["--morning", first, "--evening", *evening] if evening else ["--limbs", first]
    if other := _versus_word(plan):
        words += ["--versus", other]
    units = [
        m._unit for m in (plan.atmosphere, plan.versus) if isinstance(m, LimbModel) and m._unit
    ]
    return words + (["--limb-unit", units[0]] if units else [])
