"""Whether light curves that share a shape agree on it.

A spot in ingress or egress can stand in for part of a harmonic. So the search for spots will find
some wherever the model is wrong there, and they then hide the fault.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..inference.least_squares import solve
from ..inference.parameters import Scope
from ..inference.problem import Problem
from ..inference.significance import chi_squared, sigmas_of
from .estimate import Estimate
from .measurable import SIGMAS, free_harmonics
from .summarising import label
from .summary import measured
from .systematics import MOST_VISITS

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
    """For each harmonic on which transits or files differ beyond 3σ, each one's own value."""
    best, problem = found.solution, found.problem.at(found.solution.values)
    groups = {k: _parts(problem, problem.parameters[k].scope) for k in free_harmonics(problem)}
    if not (groups := {k: parts for k, parts in groups.items() if len(parts) > 1}):
        return {}
    spots = edge_spots(found)
    held = {k: best.values[k] * bool(j) for spot in spots for j, k in enumerate(spot.indices)}
    kept = problem.holding(held | dict.fromkeys(groups, 0.0)).parameters
    # A parameter of a narrower scope takes the place of a wider one of the same name.
    own = [problem.parameters[k]._replace(scope=scope) for k in groups for scope in groups[k]]
    try:
        apart = solve(replace(problem, parameters=[*kept, *own]))
    except ValueError:  # too few points for so many shapes
        return {}
    gain = best.cost - apart.cost
    if spots and gain < -_SPOTS_WORTH * len(spots):  # the spots are real
        return {}
    # The linear errors below are too small in noisy transits, so χ² itself must fall too.
    if not spots and sigmas_of(max(gain, 0.0), len(own) - len(groups)) < SIGMAS:
        return {}
    texts, first = {}, len(kept)
    for k, parts in groups.items():
        indices, first = first + np.arange(len(parts)), first + len(parts)
        values, covariance = apart.values[indices], apart.covariance.of(indices)
        steps = np.diff(np.eye(len(parts)), axis=0)
        misfit = chi_squared(steps @ values, steps @ covariance @ steps.T)
        if sigmas_of(misfit, len(steps)) > SIGMAS:
            rows = zip(values, np.sqrt(np.diag(covariance)), parts.values(), strict=True)
            texts[label(problem, k)] = ", ".join(
                f"{' '.join(measured(value, sigma)).replace('-', '−')} in {name}"
                for value, sigma, name in rows
            )
    return texts


def _parts(problem: Problem, scope: Scope) -> dict[Scope, str]:
    """The transits that a parameter of this scope serves, with names. Very many count as one."""
    visits: dict[int, dict[int, None]] = {}
    for data in problem.datasets:
        if data.times.size and scope.channel in (None, data.channel):
            visits.setdefault(data.channel, {})[data.visit] = None
    parts: dict[Scope, str] = {}
    for file, own in visits.items():
        if 1 < len(own) <= MOST_VISITS:
            where = f" of file {file + 1}" * (len(visits) > 1)
            parts |= {Scope(v, file): f"transit {n}{where}" for n, v in enumerate(own, 1)}
        else:
            parts[Scope(None, file)] = f"file {file + 1}"
    return parts
