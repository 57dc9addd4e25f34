"""Before a harmonic counts as detected, try to explain it away."""

import contextlib
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from .._support.constants import SECONDS_PER_DAY
from ..atmosphere.scale_height import scale_height
from ..inference.dataset import Baseline
from ..inference.least_squares import Solution, solve
from ..inference.parameters import Parameter, Prior, Role, Scope
from ..inference.problem import Problem
from . import exposures, laws
from .agreement import has_spots_at_both_edges
from .design import Design
from .estimate import Estimate
from .measurable import SIGMAS, free_harmonics
from .options import Options
from .results import Check
from .systematics import Scan, is_noiseless

ECCENTRICITY, NOTHING = "An eccentric orbit", "none would do"
_REJECTED = 9.0  # a rise in χ² that rules an alternative out
_DOUBTFUL_ODDS = 0.1  # of a spot or step against the term
_MOST_SCALE_HEIGHTS = 5.0  # the largest a1 yet measured is two or three
_MOST_SHARE, _OBLATE_SHARE = 0.08, 0.05  # of a0: with no scale height, and from spin alone
_THIRD_LIGHT = 0.1
_CIRCULARISED_DAYS, _HIDDEN_ECC = 10.0, (0.01, 0.1)  # e·cos ω, for shorter and longer periods


def candidates(found: Estimate) -> list[int]:
    return [
        k for k in free_harmonics(found.problem) if abs(found.values[k]) > SIGMAS * found.sigma(k)
    ]


def checks_of(
    found: Estimate, design: Design, options: Options, label: Callable[[int], str]
) -> list[Check]:
    terms = candidates(found)
    if not terms:
        return []
    alternatives = _Alternatives(found, design, options)
    return [Check(label(term), *row) for term in terms for row in alternatives.rows(term)]


Row = tuple[str, str, float | None, float | None, bool]


class _Alternatives:
    def __init__(self, found: Estimate, design: Design, options: Options) -> None:
        self._found, self._design, self._options = found, design, options
        self._best = found.solution
        self._problem = problem = found.problem.at(found.solution.values)
        self._laws = found.other_laws or laws.other_laws(found.solution)
        self._baseline = _solved(_with_higher_baseline(problem, options.baseline))
        self._exposures = {
            seconds: _solved(
                replace(
                    problem,
                    datasets=[
                        replace(d, exposure_s=seconds) if d.channel == channel else d
                        for d in problem.datasets
                    ],
                )
            )
            for channel, seconds in self._other_exposures()
        }
        self._has_spots_at_both_edges = has_spots_at_both_edges(found)
        self._scans = [
            Scan(found.solution, channel, np.empty(0, int), options)
            for channel in found.errors
            if not is_noiseless(problem, channel)
        ]

    def rows(self, term: int) -> Iterator[Row]:
        yield self._size(term)
        yield from self._timing(term)
        yield from self._worst(
            term,
            "Another limb-darkening law",
            {f"the {law} law": fit for law, fit in self._laws.items()},
        )
        yield from self._worst(
            term,
            "The baseline",
            {f"a polynomial of degree {self._options.baseline + 2}": self._baseline},
        )
        yield from self._feature(term)
        if self._has_spots_at_both_edges:
            needed = "spots were found in both ingress and egress, as it would cause"
            yield "A wrong orbit or dilution", needed, None, None, True
        yield from self._eccentricity(term)
        yield from self._third_light(term)
        yield from self._worst(
            term,
            "The exposure",
            {f"{seconds:,.0f} s": fit for seconds, fit in self._exposures.items()},
        )

    def _moved(self, term: int, fit: Solution | None) -> tuple[float | None, float | None, bool]:
        """The term under an alternative, and whether that does away with it."""
        if fit is None:
            return None, None, False
        widening = max(self._found.sigma(term) / self._best.covariance.sigma[term], 1.0)
        value, sigma = float(fit.values[term]), float(fit.covariance.sigma[term] * widening)
        is_gone = value * np.sign(self._found.values[term]) < SIGMAS * sigma
        return value, sigma, bool(is_gone and fit.cost < self._best.cost + _REJECTED)

    def _worst(
        self, term: int, cause: str, fits: dict[str, Solution | None] | dict[str, Solution]
    ) -> Iterator[Row]:
        """Of those that the data allow, the one that leaves the term least significant."""
        rows = []
        for needed, fit in fits.items():
            value, sigma, explains = self._moved(term, fit)
            if fit and value is not None and sigma:
                excess = fit.cost - self._best.cost
                verdict = f", which the data reject (Δχ² {excess:+,.0f})" * (excess >= _REJECTED)
                rank = (
                    not explains,
                    bool(verdict),
                    value * np.sign(self._found.values[term]) / sigma,
                )
                rows.append((rank, (cause, needed + verdict, value, sigma, explains)))
        yield from (row for _, row in sorted(rows)[:1])

    def _size(self, term: int) -> Row:
        target, values = self._design.starts[0].target, self._found.values
        size, radius = abs(values[term]), values[self._problem.with_role(Role.RADIUS)[0]]
        try:
            height = scale_height(target)
            most, text = _MOST_SCALE_HEIGHTS * height, f"{size / height:.1f} scale heights"
        except ValueError:
            most, text = _MOST_SHARE * radius, f"{size / radius:.1%} of the radius"
        if int(self._problem.parameters[term].name[1:]) == 2:
            most = max(most, _OBLATE_SHARE * radius)
        if size > most:
            return (
                "An error of time or orbit",
                f"probable: no atmosphere is {text} out of round",
                None,
                None,
                True,
            )
        return "An error of time or orbit", f"not called for by its size, {text}", None, None, False

    def _timing(self, term: int) -> Iterator[Row]:
        """The errors that were given are in the term's already, so these only inform."""
        name, value = self._problem.parameters[term].name, self._found.values[term]
        if name == "a1":
            late = (
                -value / self._problem.transit(self._best.values).orbit.sky_speed * SECONDS_PER_DAY
            )
            clock = ", as if UTC were taken for TDB" * bool(abs(abs(late) - 68) < 8)
            yield (
                "A timing error",
                f"a transit {abs(late):.1f} s {'later' if late > 0 else 'earlier'} than t0{clock}",
                None,
                None,
                bool(clock) and any(start.dating.is_scale_assumed for start in self._design.starts),
            )
        elif name == "b1":
            yield (
                "The impact parameter",
                f"b {'lower' if value > 0 else 'higher'} by {abs(value):.2g}",
                None,
                None,
                False,
            )

    def _freed(
        self,
        term: int,
        cause: str,
        problem: Problem,
        indices: list[int],
        width: float,
        text: Callable[[float], str],
    ) -> Iterator[Row]:
        """With some parameters given a plausible prior; and their value if the term were zero."""

        def freed(width: float) -> Problem:
            parameters = list(problem.parameters)
            for k in indices:
                parameters[k] = parameters[k]._replace(
                    prior=parameters[k].prior._replace(centre=parameters[k].value, width=width)
                )
            return replace(problem, parameters=parameters)

        plausible, alone = _solved(freed(width)), _solved(freed(1.0).holding({term: 0.0}))
        can_do = alone and alone.cost < self._best.cost + _REJECTED
        needed = text(float(alone.values[indices[0]])) if alone and can_do else NOTHING
        value, sigma, explains = self._moved(term, plausible)
        yield cause, needed, value, sigma, explains and bool(can_do)

    def _eccentricity(self, term: int) -> Iterator[Row]:
        """Only e·cos ω: the rest of an eccentricity passes for another a, and shows no shape."""
        problem = self._problem
        (ecc,), (omega,) = problem.with_role(Role.ECCENTRICITY), problem.with_role(Role.PERIASTRON)
        if problem.initial[ecc] or problem.widths[ecc] or "ecc" in self._design.starts[0].given:
            return
        period = problem.initial[problem.with_role(Role.PERIOD)[0]]
        width = _HIDDEN_ECC[int(period > _CIRCULARISED_DAYS)]
        rows: list[Row] = []
        for degrees in 0.0, 180.0:
            text = f"e = {{:.2g}} at ω = {degrees:.0f}°".format
            rows += self._freed(
                term, ECCENTRICITY, problem.holding({omega: degrees}), [ecc], width, text
            )
        yield min(rows, key=lambda row: (not row[4], row[1] == NOTHING))

    def _third_light(self, term: int) -> Iterator[Row]:
        problem = self._problem
        known = {problem.parameters[k].scope.channel for k in problem.with_role(Role.DILUTION)}
        added = [
            Parameter(
                "dilution", Role.DILUTION, 0.0, 1.0, Prior(0, 0, 0, 0.95), Scope(None, channel)
            )
            for channel in self._found.errors
            if channel not in known
        ]
        if added:
            indices = list(range(len(problem.parameters), len(problem.parameters) + len(added)))
            problem = replace(problem, parameters=[*problem.parameters, *added])
            yield from self._freed(
                term,
                "Third light",
                problem,
                indices,
                _THIRD_LIGHT,
                "{:.1%} of all the light".format,
            )

    def _other_exposures(self) -> Iterator[tuple[int, float]]:
        """Evenly spaced dates cannot have exposures longer than their step. Folded data can."""
        for channel, start in enumerate(self._design.starts):
            if start.is_exposure_known:
                continue
            is_even = exposures.is_even(start.times)
            longer = () if is_even and start.system.offset is not None else exposures.USUAL_S
            others = [start.exposure_s / 2] * bool(start.exposure_s)
            yield from (
                (channel, seconds)
                for seconds in others + [s for s in longer if s > start.exposure_s]
            )

    def _feature(self, term: int) -> Iterator[Row]:
        """One in place of the term."""
        rows = []
        for scan in self._scans:
            if not scan.near.moves(term).any() or not (possible := scan.candidates()).features:
                continue
            log_odds, best, zeroed = scan.in_place_of([term], possible)
            free, direction = scan.additions(possible, scan.best), scan.near.moves(term)
            excess, feature = zeroed.cost - zeroed.gain[best] - free.cost, possible.features[best]
            move = direction @ free.moves[best]
            value = self._best.values[term] + direction @ free.base.mean + move * free.heights[best]
            sigma = math.sqrt(
                direction @ free.base.covariance @ direction + move**2 * free.variances[best]
            )
            time = (
                feature.time + self._design.shifts[self._problem.datasets[scan.datasets[0]].channel]
            )
            needed = f"a {feature.kind} of {1e6 * zeroed.heights[best]:+,.0f} ppm at {time:.4f}"
            explains = log_odds > math.log(_DOUBTFUL_ODDS)
            if not explains:
                needed += (
                    f", which fits worse (Δχ² {excess:+,.0f})"
                    if excess > 1
                    else ", an unlikely coincidence"
                )
            rows.append(
                (-log_odds, ("A spot, step or ramp", needed, float(value), sigma, explains))
            )
        yield from (row for _, row in sorted(rows)[:1])


def _solved(problem: Problem) -> Solution | None:
    with contextlib.suppress(ValueError):  # too few points for it, or an impossible planet
        return solve(problem)
    return None


def _with_higher_baseline(problem: Problem, degree: int) -> Problem:
    datasets, added = [], []
    for data in problem.datasets:
        columns = dict(data.baseline.columns)
        for power in (degree + 1, degree + 2) if data.times.size > 3 * degree + 10 else ():
            columns[f"power {power}"] = (
                2 * (data.times - data.times[0]) / np.ptp(data.times) - 1
            ) ** power
            added.append(
                Parameter(
                    f"power {power}", Role.BASELINE, 0.0, scope=Scope(data.visit, data.channel)
                )
            )
        datasets.append(replace(data, baseline=Baseline(columns, data.baseline.curves)))
    return replace(problem, datasets=datasets, parameters=[*problem.parameters, *added])
