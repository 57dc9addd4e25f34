"""harmonica fit, and harmonica example"""

from pathlib import Path
from typing import Any

import click

from harmonica_core import fit as library
from harmonica_core.fit import storage
from harmonica_core.io.columns import parse_roles
from harmonica_core.io.writing import figure_bytes, require_absent, write
from harmonica_core.teaching import examples

from . import shared

_CHAINS = "posterior.nc"
_FIGURES = "fit", "string", "corner", "spectra"


@click.command()
@click.argument("file", nargs=-1, required=True)
@click.option(
    "--planet",
    metavar="NAME",
    help="The planet's name in the catalogue, which supplies the starting orbit and the star. By "
    "default there is none, and --set must give the period.",
)
@click.option(
    "--order",
    type=int,
    help="Fit every term up to this harmonic, from 0 (a circle) to 30. Default: 1, which fits "
    "a0, a1 and b1.",
)
@click.option(
    "--terms",
    metavar="a0,a1",
    help="Fit only these terms, in place of --order. a0 is always included.",
)
@click.option(
    "--choose-order",
    type=int,
    metavar="MAX",
    help="In place of --order, compare the orders from 0 to MAX (at most 10), and keep the one "
    "with the lowest Bayesian information criterion (BIC).",
)
@shared.pairs_option(
    "--set",
    "values",
    "NAME=VALUE",
    help="Give a parameter's value: t0 (BJD_TDB), period (days), a (stellar radii), b or "
    "inc_deg, ecc, omega_deg, u1, u2, or a term such as a1 (stellar radii). An orbit value "
    "is then held, unless it has a prior. By default t0, a and b are fitted. a1@2 means the "
    "second file's a1. Repeatable.",
)
@shared.pairs_option(
    "--prior",
    "priors",
    "NAME=SIGMA",
    help="The standard deviation of a Gaussian prior about a parameter's value, in its own unit: "
    "one second is t0=1.16e-5 (days). 0 holds the parameter, and inf frees it. Repeatable. "
    "Default: none.",
)
@click.option(
    "--law",
    help="The limb-darkening law: uniform, linear, quadratic, square-root, power-2 or "
    "non-linear. Default: quadratic.",
)
@click.option(
    "--baseline",
    type=int,
    help="The degree of the polynomial in time that multiplies each transit, from 0 to 6. "
    "Default: 1, a straight line.",
)
@click.option(
    "--ramp",
    is_flag=True,
    help="Add an exponential settling at the start of the visit. Default: off.",
)
@click.option(
    "--regressor",
    "regressors",
    multiple=True,
    metavar="COLUMN",
    help="Detrend linearly against this column of the file, given by name or number. Repeatable. "
    "Default: none.",
)
@click.option(
    "--mask",
    "masks",
    multiple=True,
    type=(float, float),
    metavar="FROM TO",
    help="Leave out the points between these times, written as the file counts them (days, or "
    "phase). Repeatable. Default: none.",
)
@click.option(
    "--noise",
    metavar="auto|white|gp",
    help="auto weighs white noise against correlated noise, and gp takes it to be correlated. "
    "Both search for steps, spot crossings and ramps. white does none of that. Default: "
    "auto.",
)
@click.option(
    "--dilution",
    type=float,
    metavar="F",
    help="The share of all the light that comes from other stars, from 0 to under 1. By default "
    "there is none, but a check asks whether some could explain a term; 0 rules that out.",
)
@click.option(
    "--step",
    "steps",
    multiple=True,
    type=float,
    metavar="TIME",
    help="Fit a jump in the flux at this time, written as the file counts it. Repeatable. "
    "Default: none.",
)
@click.option(
    "--spot",
    "spots",
    multiple=True,
    type=(float, float),
    metavar="FROM TO",
    help="Fit a spot crossing between these times, written as the file counts them. Repeatable. "
    "Default: none.",
)
@click.option(
    "--limb-darkening",
    metavar="auto|free|tables|FILE",
    help="Where the priors on limb darkening come from. auto leaves white light free, and has "
    "channels follow the stellar tables' trend to ±0.2. tables follows the tables to ±0.1. "
    "free sets no priors. A FILE has the columns wavelength (µm), u1 and u2, and optionally "
    "u1_sigma and u2_sigma. Default: auto.",
)
@click.option(
    "--shared-shape/--own-shapes",
    default=True,
    help="Whether several files share the terms beyond a0, or each has its own. Default: shared.",
)
@click.option(
    "--shared-t0/--own-t0",
    default=True,
    help="Whether all transits follow one t0 and period, or each has a time of its own. Default: "
    "shared.",
)
@click.option(
    "--checks/--no-checks",
    default=True,
    help="Whether to try to explain away each term that is beyond 3σ. Without the checks, no "
    "term of the white light curve counts as detected. Default: on.",
)
@click.option(
    "--channel-posteriors",
    is_flag=True,
    help="Sample the posterior of every wavelength channel, which is slow. Default: off.",
)
@click.option(
    "--clip",
    type=float,
    metavar="SIGMAS",
    help="Drop points that are more than this many standard deviations (2 or more) from the "
    "model. By default, none is dropped.",
)
@click.option(
    "--error-scale",
    type=float,
    help="Multiply the flux errors by this, and never rescale them. By default, they are "
    "rescaled if they disagree with the scatter.",
)
@click.option(
    "--exposure-s",
    type=float,
    help="The length of each exposure, in seconds. Give it for folded data. Default: what the "
    "file states, or else the time step.",
)
@click.option(
    "--time-system",
    metavar="NAME",
    help="What the times are, such as JD_UTC, BKJD, BJD_TDB-2450000, phase or relative. Add "
    "_start or _end if they are not at mid-exposure. Default: what the file says.",
)
@click.option(
    "--bins",
    type=int,
    help="Average neighbouring wavelengths into this many channels. By default, every channel is "
    "fitted.",
)
@click.option(
    "--columns",
    default="",
    metavar="time=1,flux=2",
    help="Which column is the time, flux (or magnitude), error or wavelength, by name or by "
    "number from 1. By default, they are found by their usual names.",
)
@click.option(
    "--posterior",
    is_flag=True,
    help="Sample the posterior of the white light curve with emcee. Default: off.",
)
@click.option(
    "--samples",
    type=int,
    help="How many effectively independent samples the sampler should collect, from 100 to "
    "100,000. Default: 1,000.",
)
@click.option("--seed", type=int, help="The sampler's random seed. Default: 0.")
@click.option(
    "--out",
    metavar="DIR",
    help="Write fit.json, fit.ecsv, PDF figures and any chains to this folder. An interrupted "
    "run resumes from it. By default, results are only printed.",
)
@shared.catalogue_option
@shared.scheduler_option
@shared.overwrite_option
@shared.json_option
def fit(
    file: tuple[str, ...],
    planet: str | None,
    columns: str,
    out: str | None,
    catalogue: str | None,
    scheduler: str | None,
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Measure a planet's shape from the light curve in FILE.

    The shape is a Fourier series round the limb, in stellar radii: a0 is the mean radius, and a1
    is negative if the evening limb is the larger. To measure a1 and b1 in white light, give t0, a
    and b from other data with --set, and their errors with --prior. Several files are fitted
    together on one orbit.
    """
    folder = Path(out) if out else None
    if folder:
        if folder.exists() and not folder.is_dir():
            raise ValueError(f"--out is {folder}, which is a file; give a folder.")
        for name in *storage.FILES, _CHAINS, *(f"{kind}.pdf" for kind in _FIGURES):
            require_absent(folder / name, overwrite)
    target = shared.catalogue_of(catalogue).find(planet) if planet else None
    curves = [library.read_light_curve(name, columns=parse_roles(columns)) for name in file]
    with shared.executor_for(scheduler) as executor, shared.progress_bar("Fitting") as progress:
        found = library.fit(
            curves,
            target,
            checkpoint=folder,
            executor=executor,
            progress=progress,
            **shared.given(options),
        )
    if folder:
        from harmonica_core.figures.fit import kinds_for

        found.save(folder, overwrite=overwrite)
        if found.posterior:
            found.posterior.save(folder / _CHAINS, overwrite=overwrite)
        for kind in kinds_for(found):
            write(folder / f"{kind}.pdf", figure_bytes(found.plot(kind), "pdf"), overwrite)
        click.echo(f"Wrote the results and figures to {folder}", err=True)
    if as_json:
        click.echo("\n".join(found.notes), err=True)
    shared.print_json(storage.to_dict(found, arrays=False)) if as_json else click.echo(found)
    shared.warn(found.warnings)


@click.command()
@click.argument("file")
@click.option(
    "--spectra",
    is_flag=True,
    help="Simulate 24 wavelengths from 2.9 to 5.2 µm. By default there is one, at 3.2 µm.",
)
@shared.overwrite_option
def example(file: str, spectra: bool, overwrite: bool) -> None:
    """Write a simulated light curve of WASP-39 b to FILE, to try a fit on.

    It is a CSV table of time (BJD_TDB), wavelength (µm), flux and error, with 465 times over
    8 hours and 110 ppm of noise. The true orbit has t0=2459771.335647, a=11.39 and b=0.4498.
    """
    write(file, examples.example_csv("spectra" if spectra else "white"), overwrite)
