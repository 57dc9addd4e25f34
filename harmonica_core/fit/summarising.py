"""From an estimate's arrays to results by name."""

from dataclasses import replace

import numpy as np

from .._support.arrays import Array
from .._support.executors import Progress
from ..inference.noise import Matern32
from ..inference.parameters import Parameter, Prior, Role, Scope
from ..inference.problem import Problem
from ..inference.sampling import Posterior, sample
from .estimate import Estimate
from .measurable import CHANNEL_LIMIT, best_circle
from .options import Options
from .results import Channel, Curve

_SHOWN_POINTS = 400  # of a channel's light curve


def own_indices(problem: Problem, instrument: int) -> list[int]:
    """Of every parameter that one instrument's datasets read."""
    pairs = zip(problem.datasets, problem.bindings, strict=True)
    return sorted(
        {int(k) for data, binding in pairs if data.channel == instrument for k in binding.columns}
    )


def label(problem: Problem, index: int) -> str:
    """A name of its own: t0_2 for the second transit's, and a0@2 for the second file's."""
    parameter = problem.parameters[index]
    if parameter.role is Role.TRANSIT_TIME and parameter.scope.visit:
        return f"t0_{parameter.scope.visit + 1}"
    is_own = (
        parameter.scope.channel is not None and len({data.channel for data in problem.datasets}) > 1
    )
    return parameter.name + (f"@{(parameter.scope.channel or 0) + 1}" if is_own else "")


def _is_time(parameter: Parameter) -> bool:
    return parameter.role is Role.TRANSIT_TIME or (
        parameter.name.startswith("spot") and parameter.name.endswith("_time")
    )


def covariance_of(found: Estimate, indices: list[int]) -> Array:
    """Held parameters have none, and a term that is not measured has the largest that counts."""
    is_free = np.isin(indices, found.reported)
    places = np.searchsorted(found.reported, np.array(indices, int)[is_free])
    matrix = np.zeros((len(indices), len(indices)))
    matrix[np.ix_(is_free, is_free)] = found.covariance[np.ix_(places, places)]
    is_lost = np.isin(indices, found.lost) * CHANNEL_LIMIT * found.problem.scales[indices]
    return matrix + np.outer(is_lost, is_lost) * np.equal.outer(indices, indices)


def by_name(
    found: Estimate, indices: list[int], names: list[str], origin: float
) -> tuple[dict[str, float], dict[str, float | None], list[int]]:
    """Values, errors, and the indices of those that have errors."""
    problem, values, sigma, fitted = found.problem, {}, {}, []
    reported = set(found.reported.tolist())
    for index, name in zip(indices, names, strict=True):
        parameter = problem.parameters[index]
        if parameter.prior.width and index not in reported:
            continue
        values[name] = float(found.values[index]) + origin * _is_time(parameter)
        if index in reported or index in found.lost:
            is_open = index in found.lost or (
                parameter.role is Role.RADIUS and not found.radius_is_limited
            )
            error = None if is_open else found.sigma(index)
            sigma[name] = error if error and error < 100 * parameter.scale else None
            fitted.append(index)
    return values, sigma, fitted


def summarised(
    found: Estimate, instrument: int, origin: float, wavelength_um: float | None
) -> Channel:
    """`origin` is in this instrument's own time."""
    problem, indices = found.problem, own_indices(found.problem, instrument)
    times = [k for k in indices if problem.parameters[k].role is Role.TRANSIT_TIME]
    names = [
        f"t0_{times.index(k) + 1}" if k in times[1:] else problem.parameters[k].name
        for k in indices
    ]
    values, sigma, fitted = by_name(found, indices, names, origin)
    dataset = next(k for k, data in enumerate(problem.datasets) if data.channel == instrument)
    orbit, own = problem.transit(found.values, dataset).orbit, problem.channels == instrument
    errors, findings = found.errors[instrument], found.findings[instrument]
    noise = None
    if findings.chance_correlated is not None:
        gp = findings.noise
        noise = {
            "chance_correlated": findings.chance_correlated,
            "amplitude_ppm": gp.amplitude * 1e6 if gp else 0.0,
            "time_scale_min": gp.days * 1440 if gp else 0.0,
        }
    return Channel(
        wavelength_um,
        int(own.sum()),
        values | {"b": orbit.impact_parameter, "inc_deg": orbit.inc_deg},
        sigma,
        float(np.std((problem.model(found.values) - problem.flux)[own]) * 1e6),
        float(np.sum(found.solution.residuals[own] ** 2)),
        errors.scale if errors.are_stated else None,
        covariance_of(found, fitted).tolist(),
        None if found.solution.converged else "The fit did not converge.",
        noise,
        instrument,
    )


def shared(found: Estimate, origin: float) -> dict[str, dict[str, float | None]]:
    problem = found.problem
    indices = [k for k, p in enumerate(problem.parameters) if p.scope.channel is None]
    values, sigma, _ = by_name(found, indices, [label(problem, k) for k in indices], origin)
    orbit = problem.transit(found.values).orbit
    return {
        "values": {**values, "b": orbit.impact_parameter, "inc_deg": orbit.inc_deg},
        "sigma": sigma,
    }


def curve_of(found: Estimate, origin: float) -> Curve:
    problem, values = found.problem, found.values
    circle = best_circle(problem.at(found.solution.values))
    return Curve(
        problem.times + origin,
        problem.flux,
        problem.error,
        problem.model(values),
        problem.trend(values),
        circle.problem.model(circle.values),
        problem.channels.astype(float),
    )


def small_curve(found: Estimate, origin: float) -> Curve:
    """Averaged to a few hundred points, to be looked at."""
    problem = found.problem
    size = -(-problem.times.size // _SHOWN_POINTS)
    firsts = np.cumsum([0, *(data.times.size for data in problem.datasets[:-1])])
    starts = np.union1d(np.arange(0, problem.times.size, size), firsts[firsts < problem.times.size])
    counts = np.diff(starts, append=problem.times.size)
    arrays = (
        problem.times,
        problem.flux,
        problem.error,
        problem.model(found.values),
        problem.trend(found.values),
    )
    times, flux, error, model, trend = (np.add.reduceat(array, starts) / counts for array in arrays)
    return Curve(
        times + origin, *(a.round(8) for a in (flux, error / np.sqrt(counts), model, trend))
    )


def posterior_of(
    found: Estimate, origin: float, options: Options, progress: Progress | None
) -> Posterior:
    """A Gaussian process's two parameters are sampled too, flat in their logarithms."""
    problem, added = found.problem.at(found.solution.values), []
    for instrument, findings in found.findings.items():
        if gp := findings.noise:
            longest = max(
                float(np.ptp(d.times))
                for d in problem.datasets
                if d.channel == instrument and d.times.size
            )
            limits = (
                (gp.amplitude / 100, gp.amplitude * 100),
                (min(gp.days, longest / 500), max(gp.days, longest / 2)),
            )
            added += [
                Parameter(
                    name,
                    Role.NOISE,
                    float(np.log(value)),
                    10.0,
                    Prior(0, np.inf, *np.log(ends) + [-0.01, 0.01]),
                    Scope(None, instrument),
                )
                for name, value, ends in zip(
                    Matern32.names, (gp.amplitude, gp.days), limits, strict=True
                )
            ]
    count, covariance = problem.free.size, np.eye(problem.free.size + len(added)) * 0.04
    covariance[:count, :count] = found.solution.covariance.of(problem.free)
    problem = replace(problem, parameters=[*problem.parameters, *added])
    names = [label(problem, k) for k in problem.free]
    return sample(
        problem,
        problem.initial,
        covariance,
        origins=origin * np.array([_is_time(problem.parameters[k]) for k in problem.free]),
        names=names,
        samples=options.samples,
        seed=options.seed,
        progress=progress,
    )
