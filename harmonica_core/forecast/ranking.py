"""Every planet in a catalogue, ranked for one mode and one signal."""

from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import dataclass, fields, replace
from functools import partial

from .._support.executors import Progress, in_order
from .._support.rows import aligned
from ..atmosphere.built_in import PRESETS, Atmosphere, edits
from ..catalogue.targets import ASSUMED, Target
from ..io.escaping import csv_text
from .plan import Plan
from .result import Forecast
from .spectra import Spectra

FORMAT = 1
# Neighbouring channels share derivatives, which is good to about 1%, except for the best planets.
_STRIDE, _EXACT_PLANETS = 8, 100


@dataclass(frozen=True)
class Ranked:
    """One planet's row in a `Survey`.

    Attributes:
        planet: The planet's name.
        significance: That of the best-detected term in the single band, in sigmas, marginalised
            over the orbit, limb darkening and baseline.
        significance_fixed: The same, with all but the shape held fixed.
        transits_for_3_sigma: The transits that bring `significance` to 3σ, or None if 1,000 are
            too few.
        string_percent: The single band's marginalised error on the radius r(θ), averaged round
            the limb, as a percentage of a0. It is None if any term is unconstrained.
        ppm: The noise on one integration over the band, in parts per million, before any
            `achieved` noise or floor.
        cadence_s: The time from one integration to the next, in seconds.
        ks_mag: The star's Ks magnitude in the catalogue, or None if it has none there.
        b_assumed: Whether the catalogue's impact parameter is assumed, and neither measured nor
            derived.
        spectral_significance: That of the limb spectra's evening − morning, in sigmas. It sets
            the rank, and is None when the single band does that.
        spectral_transits_for_3_sigma: The transits that bring `spectral_significance` to 3σ. It
            is None if 1,000 are too few, or if the single band sets the rank.
        charged_h: The hours charged for one visit.
    """

    planet: str
    significance: float
    significance_fixed: float
    transits_for_3_sigma: int | None
    string_percent: float | None
    ppm: float
    cadence_s: float
    ks_mag: float | None
    b_assumed: bool
    spectral_significance: float | None = None
    spectral_transits_for_3_sigma: int | None = None
    charged_h: float | None = None


@dataclass(frozen=True)
class Survey:
    """Planets in order of how surely their shapes would be detected, as `survey` gives them.

    Print it for a table of the best twenty.

    Attributes:
        ranked: A `Ranked` row for each planet that could be forecast, the best first.
        left_out: The reason why each other planet could not be, by its name.
        assumed: A sentence that gives the noise, the signal and the timing error assumed.
    """

    ranked: tuple[Ranked, ...]
    left_out: dict[str, str]
    assumed: str

    def to_csv(self) -> str:
        """Give the whole survey as a table, with a header and one row for each planet.

        The columns are `rank`, the fields of `Ranked`, `left_out_because`, and `format`, which is
        the version of this layout. The planets that were left out come last.

        Returns:
            The text of a CSV file. Nothing is written to disk.
        """
        names = [field.name for field in fields(Ranked)]
        # Newer columns go last, so that the first ones keep their places.
        columns = ["rank", *names[:9], "left_out_because", "format", *names[9:]]
        rows = [vars(row) | {"rank": rank} for rank, row in enumerate(self.ranked, 1)]
        rows += [{"planet": name, "left_out_because": why} for name, why in self.left_out.items()]
        cells = ([(row | {"format": FORMAT}).get(name) for name in columns] for row in rows)
        return csv_text([columns, *cells])

    def __repr__(self) -> str:
        lines = [
            f"{len(self.ranked)} planets ranked, {len(self.left_out)} left out. {self.assumed}"
        ]
        if any(row.spectral_significance is not None for row in self.ranked):
            columns = "", "Planet", "Limb spectra", "Transits for 3σ", "Hours a visit"
            cells = [
                (
                    f"{r.spectral_significance:.1f}σ",
                    r.spectral_transits_for_3_sigma,
                    f"{r.charged_h:.1f}",
                )
                for r in self.ranked[:20]
            ]
        else:
            columns = "", "Planet", "Marginalised", "Transits for 3σ", "All fixed"
            cells = [
                (f"{r.significance:.1f}σ", r.transits_for_3_sigma, f"{r.significance_fixed:.1f}σ")
                for r in self.ranked[:20]
            ]
        rows = [
            (str(k + 1), self.ranked[k].planet, score, str(transits or "none will do"), last)
            for k, (score, transits, last) in enumerate(cells)
        ]
        return f"{lines[0]}\n{aligned(columns, rows)}"


def _assess(plan: Plan, stride: int, target: Target) -> Ranked | str:
    try:
        found = Forecast(replace(plan, planet=target))
        spectra = Spectra(found.plan, stride) if plan.spectra_lead else None
    except ValueError as error:
        return str(error)
    return Ranked(
        target.name,
        found.marginalised.best,
        found.fixed.best,
        found.transits_for(3),
        found.marginalised.string_percent,
        found.noise.ppm,
        found.noise.cadence_s,
        target.values.get("ks_mag"),
        target.origins["b"] == ASSUMED,
        spectra.significance if spectra else None,
        spectra.needed(3).transits if spectra else None,
        found.plan.charged_h,
    )


def _merit(row: Ranked | str) -> tuple[float, ...]:
    """Lower is better."""
    if isinstance(row, str):
        return (1,)
    return -(row.spectral_significance or 0), -row.significance, -row.significance_fixed


def rank(
    plan: Plan, targets: Iterable[Target], executor: Executor | None, progress: Progress | None
) -> Survey:
    if not isinstance(plan.atmosphere, Atmosphere | None):
        raise ValueError("A limb model from a file describes one planet; survey with a preset.")
    targets = list(targets)
    plan.covered_band  # noqa: B018  a bad band is the caller's fault, not each planet's
    rows = in_order(partial(_assess, plan, _STRIDE), targets, executor, progress)
    if plan.spectra_lead:
        best = sorted(range(len(rows)), key=lambda k: _merit(rows[k]))[:_EXACT_PLANETS]
        exact = in_order(partial(_assess, plan, 1), [targets[k] for k in best], executor)
        for index, row in zip(best, exact, strict=True):
            rows[index] = row
    ranked = sorted((row for row in rows if isinstance(row, Ranked)), key=_merit)
    left_out = {t.name: row for t, row in zip(targets, rows, strict=True) if isinstance(row, str)}
    noise = f"{plan.ppm:g} ppm per {plan.cadence_s:g} s" if plan.ppm else plan.mode
    signal = str(plan.signal)
    if isinstance(given := plan.atmosphere, Atmosphere):
        changes = "".join(f", {name} = {value:g}" for name, value in edits(given).items())
        signal = f"that on each planet {PRESETS[given.preset]}{changes}"
    timing = "each planet’s own timing error"
    if plan.t0_sigma_s is not None or "t0" in plan.priors:
        timing = f"every t0 known to {plan.t0_width * 86400:g} s"
    assumed = f"It assumes {noise}; {signal}; and {timing}."
    return Survey(tuple(ranked), left_out, assumed)
