"""harmonica forecast, and harmonica survey"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from harmonica_core import forecast as library
from harmonica_core._support.checks import choice
from harmonica_core.atmosphere.built_in import PRESETS
from harmonica_core.catalogue import targets
from harmonica_core.forecast import report, summary
from harmonica_core.forecast.instruments import MODES
from harmonica_core.forecast.result import Forecast
from harmonica_core.forecast.simulation import as_csv
from harmonica_core.io.writing import require_absent, write

from . import shared

_CONTRAST = "delta_t_k", "scale_heights", "cloud_offset", "molecular_weight"
_ATMOSPHERE = {
    **{
        f"{side}_k": f"the {side} limb's temperature, in K; by default, the planet's equilibrium "
        "temperature, unless the preset changes it"
        for side in ("morning", "evening")
    },
    "morning_cloud_bar": "the pressure at the morning cloud top, in bar; by default, 1e-4 in the "
    "cloudy-morning preset and 100 (clear) in the others",
    "evening_cloud_bar": "the pressure at the evening cloud top, in bar; 100 (clear) by default",
    "h2o": "the volume mixing ratio of water; by default 3e-3, or more in heavier air",
    "co2": "the volume mixing ratio of carbon dioxide; 1e-5 by default",
    "morning_ch4": "the morning's volume mixing ratio of methane; by default, 1e-4 in the "
    "chemistry preset and 0 in the others",
    "evening_ch4": "the evening's volume mixing ratio of methane; 0 by default",
}
_plan_options = shared.all_of(
    click.option("--mode", help=f"The JWST mode: {', '.join(MODES)}. The first is the default."),
    click.option(
        "--band",
        type=(float, float),
        metavar="LO HI",
        help="The wavelengths to use, in µm; by default, the whole mode.",
    ),
    click.option(
        "--groups",
        type=int,
        help="Groups in each integration; by default, as many as fill the brightest pixel to 80% "
        "of its well, within 200 s.",
    ),
    click.option(
        "--subarray",
        help="The detector subarray, such as SUBSTRIP96; by default, the mode's usual one, or for "
        "SOSS and PRISM a smaller one if the star is bright.",
    ),
    click.option(
        "--readout",
        help="The readout pattern, such as BRIGHT2. By default every frame is saved, except on "
        "NIRCam, which gets the most efficient pattern within the data limit.",
    ),
    click.option(
        "--resolution",
        type=float,
        metavar="R",
        help="The resolving power of the limb spectra, from 2 to 300; 50 by default.",
    ),
    click.option(
        "--atmosphere",
        metavar="PRESET",
        help=f"The built-in model of the limbs: {', '.join(PRESETS)}. The first is the default. "
        "The options marked Atmosphere change its values.",
    ),
    *(
        click.option("--" + name.replace("_", "-"), type=float, help=f"Atmosphere: {meaning}.")
        for name, meaning in _ATMOSPHERE.items()
    ),
    click.option("--transits", type=int, help="How many transits are observed; 1 by default."),
    click.option(
        "--window-h",
        type=float,
        help="Hours of data in each visit; by default, the transit plus half its duration, and at "
        "least an hour, on each side.",
    ),
    click.option(
        "--ppm",
        type=float,
        help="Your own noise on one integration, in ppm, for any telescope. It needs --cadence-s, "
        "and gives no limb spectra. By default the noise is computed from the mode.",
    ),
    click.option(
        "--cadence-s",
        type=float,
        help="Seconds from one integration to the next, for noise of your own; by default, "
        "computed from the mode.",
    ),
    click.option(
        "--achieved",
        is_flag=True,
        help="Use the noise that real JWST visits have reached; by default, it matches PandExo.",
    ),
    click.option(
        "--achieved-factor",
        type=float,
        help="Multiply the noise by this factor, in place of --achieved; by default, no factor.",
    ),
    click.option(
        "--floor-ppm",
        type=float,
        help="A noise floor that more transits do not lower, in ppm in 30 minutes, in each channel "
        "or band; 0 by default.",
    ),
    click.option(
        "--order",
        type=int,
        help="The highest harmonic that is fitted, up to 10. By default the single band fits order "
        "2, or the signal's if that is higher, and each channel fits a0 and a1.",
    ),
    click.option(
        "--t0-sigma-s",
        type=float,
        help="The error on the transit time beforehand, in seconds; by default, that of the "
        "planet's ephemeris in mid-2027, or else a typical one.",
    ),
    click.option(
        "--delta-t",
        "delta_t_k",
        type=float,
        help="Signal: evening minus morning temperature, in K; 0 by default.",
    ),
    click.option(
        "--scale-heights",
        type=float,
        help="Signal: the height at which --delta-t is seen, in scale heights; 5 by default.",
    ),
    click.option(
        "--cloud-offset",
        type=float,
        help="Signal: evening minus morning cloud top, in scale heights; 0 by default.",
    ),
    click.option(
        "--molecular-weight",
        type=float,
        help="Signal and Atmosphere: the mean molecular weight, in atomic mass units; by default "
        "2.3, or 18 in the limb spectra of a planet under 1.8 Earth radii.",
    ),
    click.option(
        "--oblateness",
        type=float,
        help="Signal: 1 − polar/equatorial radius, up to 0.5, in place of a limb contrast; by "
        "default, none.",
    ),
    click.option(
        "--tilt-deg",
        type=float,
        help="Signal: the angle from an oblate planet's direction of motion to its equator, in "
        "degrees anticlockwise; 0 by default.",
    ),
    shared.pairs_option(
        "--set",
        "values",
        "NAME=VALUE",
        "Use this value in place of the default, which is the catalogue's. NAME is period or t0 "
        "(days); a, b, a0, a1, b1, … (stellar radii); inc_deg, omega_deg, ecc, u1, u2, mp_mearth, "
        "teq_k, ks_mag, teff_k, logg, feh or rstar_rsun. Repeatable.",
    ),
    shared.pairs_option(
        "--prior",
        "priors",
        "NAME=SIGMA",
        "The width of a Gaussian prior, in the parameter's unit (days for t0); 0 fixes it and inf "
        "frees it. By default the orbit has its published or typical errors, u1 and u2 have 0.1, "
        "and the shape, baseline0 and baseline1 are free. Repeatable.",
    ),
    shared.catalogue_option,
    shared.scheduler_option,
    shared.overwrite_option,
)


def _with_signal(options: dict[str, Any], has_files: bool = False) -> dict[str, Any]:
    options = shared.given(options)
    air = {name: options.pop(name) for name in _ATMOSPHERE if name in options}
    has_contrast = bool(options.keys() & set(_CONTRAST[:-1]))
    is_airs_weight = "molecular_weight" in options and not (has_contrast or has_files)
    if air or "atmosphere" in options or (is_airs_weight and "ppm" not in options):
        preset, weight = (
            options.get("atmosphere", "cloudy-morning"),
            options.get("molecular_weight"),
        )
        options["atmosphere"] = library.Atmosphere(preset, **air, molecular_weight=weight)
    if not has_contrast:  # a weight alone would be a contrast of nothing
        options.pop("molecular_weight", None)
    contrast = {name: options.pop(name) for name in _CONTRAST if name in options}
    flattening, tilt_deg = options.pop("oblateness", None), options.pop("tilt_deg", None)
    if flattening is None and tilt_deg is not None:
        raise ValueError("--tilt-deg tilts an oblate planet; give --oblateness too.")
    if flattening is not None and contrast:
        raise ValueError("Give one signal: a limb contrast or --oblateness, not both.")
    if flattening is not None:
        return options | {"signal": library.Oblateness(flattening, tilt_deg or 0.0)}
    return options | ({"signal": library.LimbContrast(**contrast)} if contrast else {})


def _own_models(target: targets.Target, own: dict[str, Any], has_preset: bool) -> dict[str, Any]:
    if bool(own["morning"]) != bool(own["evening"]):
        raise ValueError("Give --morning and --evening together, or one file of both with --limbs.")
    if bool(own["morning"]) + bool(own["limbs"]) + has_preset > 1:
        raise ValueError(
            "Give one model: --morning and --evening, --limbs, or the atmosphere’s options."
        )
    load, models = partial(library.load_limb_model, target, unit=own["limb_unit"]), {}
    if first := own["morning"] or own["limbs"]:
        models["atmosphere"] = load(first, own["evening"])
    if other := own["versus"]:
        is_file = other not in PRESETS and (Path(other).exists() or "." in other)
        models["versus"] = load(other) if is_file else other
    for model in models.values():
        for note in getattr(model, "notes", ()):
            click.echo(note, err=True)
    return models


def _require_enough(values: dict[str, float], has_own_noise: bool) -> None:
    """Name all that an unlisted planet lacks at once."""
    given = {"rp_rs" if name == "a0" else name for name in values}
    needed = ["rp_rs", "period", "a", *(() if has_own_noise else ("teff_k", "ks_mag"))]
    if missing := [name for name in needed if name not in given]:
        for_spectra = [name for name in ("mp_mearth", "teq_k", "rstar_rsun") if name not in given]
        listed = ", ".join(f"{name} (the {targets.QUANTITIES[name][0]})" for name in missing)
        more = f" Limb spectra also need {', '.join(for_spectra)}." * bool(for_spectra)
        raise ValueError(f"An unlisted planet needs --set NAME=VALUE for {listed}.{more}")


def _simulated_csv(found: Forecast) -> str:
    return as_csv(found.simulate())


@click.command()
@click.argument("planet")
@_plan_options
@click.option(
    "--second-band",
    type=(float, float),
    metavar="LO HI",
    help="A band, in µm, whose shape is compared with that in --band; by default, the two halves "
    "of --band are compared.",
)
@click.option(
    "--morning",
    metavar="FILE",
    help="Your own model of the morning limb's spectrum, in place of the built-in atmosphere. It "
    "needs --evening.",
)
@click.option(
    "--evening",
    metavar="FILE",
    help="Your own model of the evening limb's spectrum. It needs --morning.",
)
@click.option(
    "--limbs",
    metavar="FILE",
    help="Your own model of both limbs, or of several angles, in one file.",
)
@click.option(
    "--limb-unit",
    metavar="UNIT",
    help="The unit in your model files: fraction, percent or ppm, each with -full or -half for "
    "whole or half discs if you wish; or rp/rs, cm, m, km, rjup or rearth. By default it is "
    "worked out.",
)
@click.option(
    "--versus",
    metavar="PRESET_OR_FILE",
    help="A second model, as a preset or one file of both limbs. The forecast says how surely the "
    "data would tell the two apart.",
)
@click.option(
    "--simulate", metavar="FILE", help="Write one simulated visit in every channel, as CSV."
)
@click.option(
    "--spectra",
    metavar="FILE",
    help="Write the limb spectra, in ppm, and their covariance, as CSV.",
)
@click.option(
    "--pandexo",
    type=(str, float, float, int),
    metavar="FILE IN OUT TRANSITS",
    help="Take the noise from PandExo's sim_obs.txt. Give that run's numbers of integrations in "
    "and out of transit, and of transits. It needs --cadence-s.",
)
@click.option(
    "--unlisted", is_flag=True, help="The planet is in no catalogue; --set gives its values."
)
@click.option(
    "--inject",
    type=int,
    metavar="DRAWS",
    help="Check the errors by fitting this many draws of the noise; 500 make a 3% check. By "
    "default there is no check.",
)
@click.option(
    "--out",
    "outputs",
    multiple=True,
    metavar="FILE",
    help="Write a report (.html), a figure (.pdf or .png) or a table (.csv or .tex). Repeatable.",
)
@shared.json_option
def forecast(planet: str, **options: Any) -> None:
    """Forecast how well transits of PLANET would measure its shape.

    PLANET is a name such as "WASP-39 b" or wasp39b. The forecast says whether the spectra of the
    morning and evening limbs could be told apart, and gives the errors on the shape in a single
    band.

    The options marked Signal set the single band's shape, which by default is that of Grant &
    Wakeford (2023), scaled to the planet. If you choose no atmosphere, --delta-t and --cloud-offset
    set the limb spectra too.
    """
    own = {
        name: options.pop(name)
        for name in (
            "catalogue",
            "scheduler",
            "overwrite",
            "pandexo",
            "unlisted",
            "inject",
            "outputs",
            "as_json",
            *("morning", "evening", "limbs", "limb_unit", "versus", "simulate", "spectra"),
        )
    }
    writers = {}
    for path in map(Path, own["outputs"]):
        writers[path] = report.WRITERS[
            choice(f"The suffix of {path.name}", path.suffix[1:].lower(), report.WRITERS)
        ]
    for name, table in ("simulate", _simulated_csv), ("spectra", report.spectra_csv):
        if own[name]:
            writers[Path(own[name])] = table
    for path in writers:
        require_absent(path, own["overwrite"])
    if own["pandexo"]:
        file, inside, outside, transits = own["pandexo"]
        options["ppm"] = library.pandexo_ppm(
            file, in_transit=inside, out_of_transit=outside, transits=transits, band=options["band"]
        )
    target = (
        targets.Target.completed(planet, {})
        if own["unlisted"]
        else shared.catalogue_of(own["catalogue"]).find(planet)
    )
    if own["unlisted"]:
        _require_enough(options["values"], has_own_noise=options["ppm"] is not None)
    weight = options["molecular_weight"]
    options = _with_signal(options, bool(own["morning"] or own["limbs"]))
    options |= _own_models(target, own, "atmosphere" in options)
    found = library.forecast(target, **options)
    if weight and "atmosphere" not in options and found.spectra and not found.plan.gases:
        # A signal takes a weight of 2.3 for its default, which gives a rocky planet steam.
        air = replace(found.plan.hypothesised, molecular_weight=weight)  # type: ignore[type-var]
        found = library.forecast(target, **options, atmosphere=air)
    content, text = found.to_dict(), repr(found)
    if own["inject"] is not None:
        with (
            shared.executor_for(own["scheduler"]) as executor,
            shared.progress_bar("Fitting") as progress,
        ):
            check = found.inject(own["inject"], executor=executor, progress=progress)
        content["injections"] = {
            case: {"scatter": check.scatter(case), "failures": check.failures(case)}
            for case in check.recovered
        }
        content["injections"]["spectra"] = check.spectra and vars(check.spectra)
        text += f"\n\n{summary.check_note(check)}\n" + summary.aligned(
            summary.CHECK_COLUMNS, summary.check_rows(found, check)
        )
        with_check = partial(report.html, check=check)
        writers |= {path: with_check for path in writers if writers[path] is report.html}
    for path, writer in writers.items():
        write(path, writer(found), own["overwrite"])
    shared.warn(found.warnings)
    shared.print_json(content) if own["as_json"] else click.echo(text)


@click.command()
@_plan_options
@click.option("--out", metavar="FILE", help="Write every planet, ranked or left out, as CSV.")
def survey(
    catalogue: str | None, scheduler: str | None, overwrite: bool, out: str | None, **options: Any
) -> None:
    """Rank every usable planet by how surely its shape would be detected.

    Planets rank by their limb spectra. With --ppm, or with --oblateness and no atmosphere, they
    rank by a single band. The best twenty are printed.

    The options marked Signal set the single band's shape. With none of them, each planet's evening
    limb is 200 K hotter than its morning limb. If you choose no atmosphere, --delta-t and
    --cloud-offset set the limb spectra too.
    """
    if out:
        require_absent(Path(out), overwrite)
    planets = shared.catalogue_of(catalogue)
    with shared.executor_for(scheduler) as executor, shared.progress_bar("Planets") as progress:
        found = library.survey(
            planets, executor=executor, progress=progress, **_with_signal(options)
        )
    if out:
        write(out, found.to_csv(), overwrite)
    click.echo(found)
    if not out:
        click.echo("--out FILE lists them all, with the reason for each one left out.", err=True)
