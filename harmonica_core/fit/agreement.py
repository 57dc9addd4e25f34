"""Whether files that share a shape agree on it.

A spot in ingress or egress can stand in for part of a harmonic. So the search for spots will find
some wherever the model is wrong there, and they then hide the fault.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..inference.least_squares import solve
from ..inference.parameters import SHARED, Scope
from ..inference.significance import chi_squared, sigmas_of
from .estimate import Estimate
from .measurable import free_harmonics
from .summary import measured

_SIGMAS = 3.0
_SPOTS_WORTH = 9.0  # the χ² that a spot's three parameters and its search would gain by chance


class EdgeSpot(NamedTuple):
    """One that the fit found, and that overlaps ingress or egress."""

    indices: list[int]  # of its height, time and width
    scope: Scope
    is_in_ingress: bool


def edge_spots(found: Estimate) -> list[EdgeSpot]:
    problem, values, spots = found.problem, found.solution.values, []
    for channel, findings in found.findings.items():
        own = {p.name: k for k, p in enumerate(problem.parameters) if p.scope.channel == channel}
        names = [name for name in own if name.startswith("spot") and f"{name}_time" in own]
        count = sum(feature.kind == "spot" for feature in findings.features)
        for name in names[len(names) - count :]:  # the user's own come first
            indices = [own[name], own[f"{name}_time"], own[f"{name}_days"]]
            scope, (_, time, days) = problem.parameters[own[name]].scope, values[indices]
            homes = [Scope(data.visit, data.channel) for data in problem.datasets]
            transit = problem.transit(values, homes.index(scope))
            contacts, orbit = transit.contacts(), transit.orbit
            time -= round((time - orbit.t0) / orbit.period) * orbit.period
            second, third = contacts.second, contacts.third
            if second is None or third is None or not second + days < time < third - days:
                spots.append(EdgeSpot(indices, scope, bool(time < orbit.t0)))
    return spots


def has_spots_at_both_edges(found: Estimate) -> bool:
    spots = edge_spots(found)
    return bool(
        {s.scope for s in spots if s.is_in_ingress}
        & {s.scope for s in spots if not s.is_in_ingress}
    )


def disagreements(found: Estimate) -> dict[str, str]:
    """For each shared harmonic on which the files differ beyond 3σ, each file's own value."""
    best, files = found.solution, sorted(found.errors)
    shared = [k for k in free_harmonics(best.problem) if best.problem.parameters[k].scope == SHARED]
    if len(files) < 2 or not shared:
        return {}
    spots, problem = edge_spots(found), best.problem.at(best.values)
    held = {k: best.values[k] * bool(j) for spot in spots for j, k in enumerate(spot.indices)}
    # A file's own parameter takes the place of a shared one of the same name.
    own = [
        problem.parameters[k]._replace(scope=Scope(None, file)) for k in shared for file in files
    ]
    kept = problem.holding(held | dict.fromkeys(shared, 0.0)).parameters
    try:
        apart = solve(replace(problem, parameters=[*kept, *own]))
    except ValueError:  # a file has too few points for a shape of its own
        return {}
    if apart.cost > best.cost + _SPOTS_WORTH * len(spots):  # the spots are real
        return {}
    steps, texts = np.diff(np.eye(len(files)), axis=0), {}
    for k, indices in zip(
        shared, len(kept) + np.arange(len(own)).reshape(-1, len(files)), strict=True
    ):
        values, covariance = apart.values[indices], apart.covariance.of(indices)
        if (
            sigmas_of(chi_squared(steps @ values, steps @ covariance @ steps.T), len(steps))
            > _SIGMAS
        ):
            pairs = zip(values, np.sqrt(np.diag(covariance)), strict=True)
            texts[kept[k].name] = ", ".join(
                f"{' '.join(measured(*pair)).replace('-', '−')} in file {number}"
                for number, pair in enumerate(pairs, 1)
            )
    return texts
