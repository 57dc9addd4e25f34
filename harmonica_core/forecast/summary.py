"""A forecast in words and rows, for the terminal, the page and the report alike."""

import math

import numpy as np

from .._support.rows import Rows, aligned
from .._support.version import __version__
from ..atmosphere import built_in
from ..atmosphere.built_in import Atmosphere
from ..catalogue.targets import EDITED, QUANTITIES
from .fisher import FLOOR_MINUTES, Answer
from .injection import Injections
from .needs import count_of
from .noise import Noise
from .plan import Plan
from .result import Forecast
from .spectra import Spectra
from .verdicts import band_verdict, comparison_verdict, spectral_verdict, timing_verdict

CAVEAT = (
    "A forecast is a best case: it assumes white noise and no starspots. The atmosphere is a "
    "hypothesis: of nine hot Jupiters that Fu et al. (2025) examined, three showed such a signal."
)
SPECTRAL_NEED_COLUMNS = "To reach", "For this model", "In a blind search"
ERROR_COLUMNS = "Term", "Signal", "All else fixed", "Marginalised", "Between bands"
NEED_COLUMNS = "To reach", "All else fixed", "Marginalised"


def error_text(error: float | None) -> str:
    return (
        "unconstrained"
        if error is None
        else f"±{error:.2e}".replace("e-0", "e-")
        if error
        else "fixed"
    )


def percent_text(percent: float | None) -> str:
    return "unconstrained" if percent is None else f"±{percent:.2f}%"


def error_rows(found: Forecast) -> Rows:
    def cell(answer: Answer, term: str) -> str:
        score = answer.significance.get(term)
        return error_text(answer.sigma[term]) + (
            f" ({score:.1f}σ)" if score and abs(found.signal[term]) > 1e-15 else ""
        )

    answers = found.fixed, found.marginalised, found.difference
    rows = [
        (term, f"{round(value, 12) + 0.0:.4g}", *(cell(a, term) for a in answers))
        for term, value in found.signal.items()
    ]
    return [*rows, ("r(θ)/a0", "", *(percent_text(answer.string_percent) for answer in answers))]


def need_rows(found: Forecast) -> Rows:
    return [(f"{n}σ", str(found.needed(n, "fixed")), str(found.needed(n))) for n in (3, 5)]


def spectral_need_rows(spectra: Spectra) -> Rows:
    return [(f"{n}σ", str(spectra.needed(n)), str(spectra.needed(n, blind=True))) for n in (3, 5)]


def spectral_lines(found: Forecast, spectra: Spectra) -> list[str]:
    """What follows the verdict."""
    index, comparison = spectra.water_index, found.comparison
    lines = [comparison_verdict(found, comparison)] if comparison else []
    lines.append(
        f"Evening − morning has an error of ±{np.median(spectra.difference_sigma_ppm):,.0f} ppm in "
        f"a typical one of {spectra.wavelength_um.size} channels, at R = {found.plan.resolution:g}."
    )
    if index:
        lines.append(f"The water index is {index.value:z.2f} ± {index.sigma:.2f} scale heights.")
    return [*lines, timing_verdict(found, spectra)]


def method_paragraph(found: Forecast) -> str:
    """For a proposal."""
    plan, spectra = found.plan, found._leading_spectra
    orbit = (
        f"the transit time (known to {plan.t0_width * 86400:.3g} s), a/R* and the impact parameter"
    )
    opening = (
        f"We simulated {count_of(plan.transits, 'transit')} of {plan.target.name} with "
        f"{_means(plan)}, using Harmonica Explorer {__version__} and the transmission strings of "
        "Grant & Wakeford (2023). "
    )
    held = [name for name, width in plan.priors.items() if width == 0]
    exceptions = f" As an exception, we held {', '.join(held)} fixed." * bool(held)
    if not spectra:
        return (
            f"{opening}Errors on the planet’s shape come from the Fisher matrix of the light "
            f"curve, marginalised over {orbit}, limb darkening and a linear baseline.{exceptions}"
        )
    model = "; ".join(
        f"{name.lower()}: {text}" for name, text, _ in _atmosphere_rows(found, spectra)[1:]
    )
    return (
        f"{opening}Each of {spectra.wavelength_um.size} channels (R = {plan.resolution:g}) has its "
        "own morning and evening radii, quadratic limb darkening and linear baseline. All share "
        f"{orbit}. Errors come from the Fisher matrix of that joint fit.{exceptions} If "
        f"{spectra.hypothesis} ({model}), the difference between the limbs has a significance of "
        f"{spectra.significance:.1f}σ, in {found.charged_h:,.1f} charged hours."
    )


def _means(plan: Plan) -> str:
    """The instrument and the noise that was used."""
    noise = plan.noise
    floor = f" and a floor of {plan.floor_ppm:g} ppm in {FLOOR_MINUTES} minutes" * bool(
        plan.floor_ppm
    )
    if plan.ppm:
        return f"a noise of {noise.ppm * plan.factor:.4g} ppm per {noise.cadence_s:.4g} s{floor}"
    level = "as achieved in past visits" if plan.achieved else "matched to PandExo"
    if plan.achieved_factor:
        level = f"{plan.achieved_factor:g} times PandExo’s"
    instrument = plan.instrument_mode.instrument.name
    return f"{instrument} {plan.mode} ({set_up(noise)}), with noise {level}{floor}"


def set_up(noise: Noise) -> str:
    """As a proposer would enter it."""
    parts = (noise.subarray or "").upper(), noise.readout, count_of(noise.groups or 0, "group")
    return ", ".join(filter(None, parts))


def _atmosphere_rows(found: Forecast, spectra: Spectra) -> Rows:
    plan, given = found.plan, found.plan.hypothesised
    rows: Rows = [
        (
            "Channels",
            f"{spectra.wavelength_um.size} at R = {plan.resolution:g}",
            "sharing one orbit",
        )
    ]
    if not isinstance(given, Atmosphere):
        return [*rows, ("Limb model", spectra._model.name, " ".join(spectra._model.notes))]
    values, source = built_in.settings(given, plan.target), "built-in model"
    for side in "morning", "evening":
        bar = values[f"{side}_cloud_bar"]
        cloud = "clear" if bar >= built_in.CLEAR_BAR else f"cloud top at {bar:.2g} bar"
        limb = f"{values[f'{side}_k']:,.0f} K, {cloud}, CH₄ {values[f'{side}_ch4']:.2g}"
        rows.append((f"{side.capitalize()} limb", limb, source))
    air = "H₂O {h2o:.2g}, CO₂ {co2:.2g}, molecular weight {molecular_weight:g}".format(**values)
    return [*rows, ("Both limbs", air, f"{source}; it has no CO, SO₂, Na or K")]


def bands_note(found: Forecast) -> str:
    first, second = (f"{low:g}–{high:g} µm" for low, high in found.bands)
    return (
        f"“Between bands” is the error on the change from {first} to {second}, marginalised, with "
        "one shared orbit. Its significance is for a signal that shows in only one of them."
    )


def noise_line(plan: Plan) -> str:
    noise = plan.noise
    levels = f"{noise.ppm:,.1f} ppm per {noise.cadence_s:.4g} s"
    if noise.groups:
        levels += f" ({set_up(noise)}, {noise.well_fill:.0%} of full well), PandExo-equivalent"
    if plan.factor == 1:
        return levels + "."
    used = "latter" if plan.is_achieved else "former"
    return (
        f"{levels}; {noise.ppm * plan.factor:,.1f} ppm as achieved (× {plan.factor:.2g}). The "
        f"{used} is used."
    )


def assumptions(found: Forecast) -> Rows:
    """Name, value and source."""
    plan, target, noise = found.plan, found.plan.target, found.noise
    rows: Rows = [
        (f"{name}: {meaning}", f"{target.values[name]:.10g}", target.origins[name])
        for name, (meaning, _, _) in QUANTITIES.items()
        if name in target.values and name != "t0"
    ]
    star, source = plan.darkening
    rows.append(("Quadratic limb darkening", "u1 = {:.4g}, u2 = {:.4g}".format(*star.u), source))
    if noise.groups:
        mode = plan.instrument_mode
        parts = (
            f"photon {noise.photon_ppm:.1f}, read {noise.read_ppm:.1f}, background "
            f"{noise.background_ppm:.1f} ppm"
        )
        rows += [
            ("Mode", f"{mode.instrument.name} {mode.name}, {noise.subarray}", mode.validation),
            (
                "Band",
                "{:g}–{:g} µm".format(*plan.covered_band),
                "STScI Pandeia throughput; blackbody star",
            ),
            (
                "Noise terms",
                parts,
                f"in quadrature, × {mode.instrument.calibration:g} to match PandExo",
            ),
        ]
    own = any(name[0] in "ab" and name[1:].isdigit() and name != "a0" for name in plan.values)
    signal = (
        str(plan.signal)
        if plan.signal
        else EDITED
        if own
        else "Grant & Wakeford 2023, scaled to a0"
    )
    terms = ", ".join(
        f"{k} = {v:.4g}" for k, v in found.signal.items() if k != "a0" and abs(v) > 1e-15
    )
    rows += [
        ("Noise", noise_line(plan), "computed" if noise.groups else "given"),
        (
            "Noise floor",
            f"{plan.floor_ppm:g} ppm in {FLOOR_MINUTES} minutes",
            "does not average down",
        ),
        (
            "Each visit",
            f"{plan.science_h:.2f} h of data, {plan.charged_h:.2f} h charged",
            EDITED if plan.window_h else "usual",
        ),
        ("Transits", str(plan.transits), "sharing one shape and one ephemeris"),
        ("Shape in one band", terms or "none", signal),
    ]
    rows += _atmosphere_rows(found, found.spectra) if found.spectra else []
    for name in dict.fromkeys(["t0", "period", "ecc", "omega_deg", *plan.widths]):
        width = plan.widths.get(name, 0.0)
        if name not in found.signal or width < math.inf:
            size = f"±{width * 86400:.4g} s" if name == "t0" else f"±{width:.4g}"
            given = name in plan.priors or (name == "t0" and plan.t0_sigma_s is not None)
            text = "fixed" if width == 0 else "free" if width == math.inf else size
            rows.append((f"Prior on {name}", text, EDITED if given else plan.prior_source(name)))
    return rows


def as_text(found: Forecast) -> str:
    band = [
        aligned(ERROR_COLUMNS, error_rows(found)),
        aligned(NEED_COLUMNS, need_rows(found)),
        bands_note(found),
    ]
    parts = [found.verdict, f"Noise: {noise_line(found.plan)}"]
    if not (spectra := found.spectra):
        return "\n\n".join([*parts, *band, CAVEAT])
    spectral = [
        "\n".join(spectral_lines(found, spectra)),
        aligned(SPECTRAL_NEED_COLUMNS, spectral_need_rows(spectra)) + "\nHours are as charged.",
    ]
    if found._leading_spectra:
        # How many transits white light needs is a question that the spectra have answered.
        return "\n\n".join(
            [parts[0], *spectral, parts[1], band_verdict(found), band[0], band[2], CAVEAT]
        )
    return "\n\n".join([*parts, *band, spectral_verdict(found, spectra), *spectral, CAVEAT])


CHECK_COLUMNS = "Term", "Fixed: Fisher", "Fits", "Ratio", "Marginalised: Fisher", "Fits", "Ratio"


def check_rows(found: Forecast, check: Injections) -> Rows:
    def cells(answer: Answer, case: str, term: str) -> tuple[str, ...]:
        expected, seen = answer.sigma[term], check.scatter(case)[term]
        ratio = f"{seen / expected:.2f}" if seen and expected else ""
        return error_text(expected), "no fits" if seen is None else error_text(seen), ratio

    return [
        (term, *cells(found.fixed, "fixed", term), *cells(found.marginalised, "marginalised", term))
        for term in found.signal
    ]


def spectral_check(check: Injections) -> str:
    if not check.spectra:
        return ""
    labels = {
        "channels": "each channel",
        "signal": "the model’s signal",
        "water_index": "the water index",
    }
    ratios = [
        f"{ratio:.2f} for {label}"
        for name, label in labels.items()
        if (ratio := getattr(check.spectra, name))
    ]
    return (
        f"Joint fits of all the channels scatter by these multiples of the forecast error: "
        f"{', '.join(ratios) or 'none'} ({check.spectra.failures} did not converge). In one band: "
    )


def check_note(check: Injections) -> str:
    draws, failures = len(check.recovered["fixed"]), sum(map(check.failures, check.recovered))
    return spectral_check(check) + (
        f"The scatter of non-linear fits to {draws} noise draws ({failures} did not "
        "converge). "
        f"Chance alone moves each ratio by about {1 / math.sqrt(2 * draws):.0%}; one far from 1 "
        "means that the linear forecast does not hold for that term."
    )
