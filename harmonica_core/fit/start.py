"""From a file and a planet to the data that are fitted and the model that a fit starts from."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from .._model.evaluate import checked_exposure
from .._model.fourier import term_names
from .._support.arrays import Array
from .._support.constants import SECONDS_PER_DAY
from ..catalogue import stellar
from ..catalogue.targets import EDITED, Target
from ..io import clocks
from ..io.light_curve import LightCurve
from ..limb_darkening import LimbDarkening, converted
from ..orbit import PARAMETER_NAMES
from ..transit import Transit
from ..transmission_string import TransmissionString
from . import dating, exposures, timing
from .options import Options

_GUESSED = "guessed from the data"
_KEPT_DURATIONS = 2.5  # on each side of a transit, in data that span more than a visit
_LONGEST_VISIT_DAYS = 1.0


@dataclass(frozen=True, eq=False)
class Start:
    """Model times count from `origin`, so that a Julian date costs no precision."""

    curve: LightCurve  # with its times as the file counts them
    white: LightCurve  # all channels as one
    rows: np.ndarray  # the times that are used
    origin: float
    dating: dating.Dating
    transit: Transit  # with t0 where the data show it
    predicted_t0: float  # where the ephemeris puts it
    given: frozenset[str]  # the orbit values that are the user's
    exposures_s: Array  # at the times that are used
    is_exposure_known: bool
    is_folded: bool
    planet: Target | None  # as the catalogue has it
    target: Target  # with the user's values
    epochs_carried: int  # from the t0 that was given to the data
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def times(self) -> Array:
        return self.dating.times[self.rows] - self.origin

    @property
    def system(self) -> timing.TimeSystem:
        return self.dating.system

    @property
    def exposure_s(self) -> float:
        """The commonest."""
        lengths, counts = np.unique(self.exposures_s, return_counts=True)
        return float(lengths[np.argmax(counts)])

    def corrected(self, file_times: Array | float) -> Array:
        """Times as the file counts them, made BJD_TDB less the system's offset."""
        own = self.curve.times
        return np.asarray(file_times + np.interp(file_times, own, self.dating.times - own))

    def as_in_file(self, time: float) -> float:
        own = self.dating.times
        return float(time + np.interp(time, own, self.curve.times - own))

    def white_flux(self) -> tuple[Array, Array | None]:
        """The white light curve's flux and error at the times that are used."""
        white, rows = self.white, self.rows
        if white.times.size != self.curve.times.size:
            rows = np.searchsorted(white.times, self.curve.times[rows])
        return white.flux[0, rows], None if white.error is None else white.error[0, rows]


def prepare(curve: LightCurve, planet: Target | None, options: Options) -> Start:
    notes = list(curve.notes)
    warnings: list[str] = []
    white = curve.binned(1)
    curve = curve.binned(options.bins) if options.bins else curve
    usable = np.isin(curve.times, white.times)
    flux = np.where(usable, np.interp(curve.times, white.times, white.flux[0]), np.nan)
    for start, end in options.masks:
        masked = (curve.times >= start) & (curve.times <= end)
        usable &= ~masked
        (notes if masked.any() else warnings).append(
            f"The mask from {start} to {end} covers {masked.sum():,} rows."
        )
    for name in options.regressors:
        if name not in curve.regressors:
            raise ValueError(
                f"{curve.name} has no regressor {name!r}; it has "
                f"{', '.join(curve.regressors) or 'none'}."
            )
        if (empty := usable & ~np.isfinite(curve.regressors[name])).any():
            usable &= ~empty
            notes.append(f"Dropped {empty.sum():,} rows with no value of “{name}”.")
    times, flux = curve.times[usable], flux[usable]
    if np.unique(times).size < 10:
        raise ValueError(
            f"{curve.name} has only {np.unique(times).size} usable times; a fit needs 10 or more."
        )
    if not np.percentile(flux, 75) > 0 or np.median(np.abs(np.diff(flux))) > 0.3 * np.percentile(
        flux, 75
    ):
        raise ValueError(
            f"The flux in {curve.name} is centred on zero, or is all noise; give a flux with a "
            "positive baseline."
        )

    clock = clocks.clock_of(curve.header, curve.time_offset, options.time_system)
    days = curve.times + clock.zero
    if clock.place == clocks.PHASE:
        period = _period(planet, options)
        days = days * period
        if abs(phase := options.values.get("t0", math.inf)) < timing.LEAST_JULIAN_DATE:
            options = replace(options, values={**options.values, "t0": phase * period})
    target = _target(planet, options, days[usable], flux)
    transit = _model(target, curve, options)
    system, offset_notes, offset_warnings = dating.system_of(
        clock, transit, target, planet, days[usable], flux
    )
    lengths_s, is_exposure_known = _exposures_s(curve, days, options, transit.orbit.period)
    dated = dating.dated(curve, days, lengths_s, clock, system, planet)
    notes += [f"Times are taken as {system}.", *offset_notes, *dated.notes]
    warnings += offset_warnings + dated.warnings
    times = dated.times[usable]
    if system.offset != 0 and (unit := timing.likely_unit(transit, times, flux)):
        raise ValueError(
            f"The dip in {curve.name} is so long that its times look like {unit}, not days; "
            "convert "
            f"them, or name the column “time ({unit})”."
        )
    predicted, t0, epochs = _place(
        transit, target, system, times, flux, curve.name, notes, warnings
    )
    duration, period = transit.contacts().duration, transit.orbit.period

    if np.ptp(times) > max(_LONGEST_VISIT_DAYS, 4 * _KEPT_DURATIONS * duration):
        offset, epoch = (
            timing.from_nearest(dated.times, t0, period),
            np.rint((dated.times - t0) / period),
        )
        inside = np.unique(epoch[usable & (np.abs(offset) < duration / 2)])
        near = (np.abs(offset) < _KEPT_DURATIONS * duration) & np.isin(epoch, inside)
        notes.append(
            f"Kept {inside.size} transit{'s' * (inside.size != 1)}, and dropped "
            f"{np.sum(usable & ~near):,} rows far from "
            "them."
        )
        usable &= near
    lengths_s = lengths_s[usable]
    is_folded = clock.place == clocks.PHASE or (
        system.offset is None and not exposures.is_even(times)
    )
    if options.exposure_s is None:
        ingress_s = 2 * target["rp_rs"] / transit.orbit.sky_speed * SECONDS_PER_DAY
        lengths_s = lengths_s * (lengths_s > ingress_s / 50)
    exposure_s = float(lengths_s.max(initial=0))
    if exposure_s > (span_s := np.ptp(times) * SECONDS_PER_DAY):
        raise ValueError(
            f"exposure_s is {exposure_s:g}, but all of {curve.name} lasts only {span_s:.6g} s; "
            "give the length of one exposure."
        )
    if checked_exposure(exposure_s, period):
        *others, last = (f"{length:.4g}" for length in np.unique(lengths_s[lengths_s > 0]))
        listed = f"{others[0]} {'to' if others[1:] else 'and'} {last}" if others else last
        notes.append(f"The model is averaged over exposures of {listed} s.")

    origin = float(np.floor(t0 * 64) / 64)
    given = frozenset(name for name in (*PARAMETER_NAMES, "b") if name in options.values)
    transit = transit.with_parameters(t0=t0 - origin)
    return Start(
        curve,
        white,
        np.flatnonzero(usable),
        origin,
        dated,
        transit,
        predicted - origin,
        given,
        lengths_s,
        is_exposure_known,
        is_folded,
        planet,
        target,
        epochs,
        notes,
        warnings,
    )


def _exposures_s(
    curve: LightCurve, days: Array, options: Options, period: float
) -> tuple[Array, bool]:
    """One for each time, and whether they were stated."""
    if options.exposure_s is not None:
        return np.full(days.size, options.exposure_s), True
    guess = np.minimum(exposures.cadences(days), min(period / 4, 0.05)) * SECONDS_PER_DAY
    if curve.exposure_s is None:
        return guess, False
    is_stated = np.isfinite(curve.exposure_s) & (curve.exposure_s > 0)
    return exposures.levelled(np.where(is_stated, curve.exposure_s, guess)), bool(is_stated.all())


def _period(planet: Target | None, options: Options) -> float:
    known = {**(planet.values if planet else {}), **options.values}
    if "period" not in known:
        raise ValueError(
            "The orbital period is unknown; name the planet, or give a value for period."
        )
    return known["period"]


def _target(planet: Target | None, options: Options, times: Array, flux: Array) -> Target:
    """The planet with the user's values, and guesses for any that are still missing."""
    period = _period(planet, options)
    depth, width = timing.rough_dip(times, flux)
    guesses = {"rp_rs": math.sqrt(depth), "a": max(2.5, period / (math.pi * width))}
    planet = planet or Target.completed("the planet", {})
    missing = {name: value for name, value in guesses.items() if name not in planet.values}
    planet = Target(
        planet.name,
        {**missing, **planet.values},
        {**dict.fromkeys(missing, _GUESSED), **planet.origins},
    )
    target = planet.with_model_values(options.values)
    if target.origins["b"] != EDITED and target["b"] > 1:
        target = Target(target.name, {**target.values, "b": 0.95}, target.origins)
    return target


def _model(target: Target, curve: LightCurve, options: Options) -> Transit:
    star = LimbDarkening("quadratic", [0.2, 0.2])
    if "teff_k" in target.values:
        wavelength = (
            0.8 if curve.wavelength_um is None else max(float(np.median(curve.wavelength_um)), 0.1)
        )
        star = stellar.limb_darkening(target, wavelength)[0]
    u = [
        options.values.get(f"u{j + 1}", value)
        for j, value in enumerate(converted(star, options.law).u)
    ]
    terms = [options.values.get(name, 0.0) for name in term_names(options.term_count)[1:]]
    transit = Transit(
        target.orbit, LimbDarkening(options.law, u), TransmissionString([target["rp_rs"], *terms])
    )
    if not transit.contacts().duration:
        mend = "give inc_deg in degrees, nearer 90" if "inc_deg" in options.values else "lower b"
        raise ValueError(f"{target.name} misses its star at b = {target['b']:.3g}; {mend}.")
    return transit


def _place(
    transit: Transit,
    target: Target,
    system: timing.TimeSystem,
    times: Array,
    flux: Array,
    name: str,
    notes: list[str],
    warnings: list[str],
) -> tuple[float, float, int]:
    """The transit's time as predicted and as the fit should start from, and the orbits carried."""
    period, duration = transit.orbit.period, transit.contacts().duration
    is_users = target.origins.get("t0") == EDITED
    t0 = timing.in_data_system(target["t0"], is_users, system) if "t0" in target.values else None
    if t0 is None:
        if is_users:
            raise ValueError(
                f"t0 is a Julian date, but the times in {name} are relative; give t0 in the "
                "file’s days."
            )
        found, dip = timing.search(transit, times, flux, timing.anywhere(transit, times))
        if dip < timing.LEAST_DIP_SIGMAS:
            raise ValueError(
                f"No transit shows in {name}, and no ephemeris places one there; give t0."
            )
        found = timing.carried(found, period, times)[0]
        return found, found, 0

    predicted, epochs = timing.carried(t0, period, times)
    if epochs:
        whose, plural = "" if is_users else "The catalogue’s ", "s" * (abs(epochs) != 1)
        notes.append(f"{whose}t0 is carried {epochs:,} orbit{plural}, to {predicted:.6f}.")
    slack = 0 if is_users else min(timing.slack_days(epochs), period / 2)
    if np.abs(timing.from_nearest(times, predicted, period)).min() >= duration / 2 + slack:
        raise ValueError(
            f"No transit of {target.name} falls in {name}: the data run from {times[0]:.4f} to "
            f"{times[-1]:.4f} ({system}), and the nearest transit is at {predicted:.4f}. Check "
            "the planet and the time system, or give t0."
        )
    found, dip = timing.search(
        transit, times, flux, predicted + np.linspace(-slack, slack, 241 if slack else 1)
    )
    if dip < timing.LEAST_DIP_SIGMAS:
        found = predicted
        covered = np.abs(timing.from_nearest(times, predicted, period)) < duration / 2
        if covered.all() or not covered.any():
            raise ValueError(
                f"No transit shows in {name}: it covers neither the start nor the end of the one "
                f"at {predicted:.4f} ({system})."
            )
        warnings.append("The data hardly show a transit at the predicted time.")
    return predicted, found, epochs


def normalised(transit: Transit, times: Array, flux: Array) -> float:
    """The out-of-transit level; failing that, the level that the starting model implies."""
    offset = np.abs(timing.from_nearest(times, transit.orbit.t0, transit.orbit.period))
    outside = offset > 0.52 * transit.contacts().duration
    level = (
        np.median(flux[outside]) if outside.sum() >= 5 else np.median(flux / transit.flux(times))
    )
    if not level > 0:
        raise ValueError("Its out-of-transit flux is not positive.")
    return float(level)
