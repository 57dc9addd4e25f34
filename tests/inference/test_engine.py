"""The engine against plain dense algebra, SciPy, and numerical derivatives."""

import tracemalloc
from dataclasses import dataclass, replace

import numpy as np
import pytest
from scipy import linalg, optimize, stats

import harmonica_core as hc
from harmonica_core.inference import sampling
from harmonica_core.inference.dataset import Baseline, Dataset, Ramp
from harmonica_core.inference.fisher import fisher, layout_of
from harmonica_core.inference.least_squares import solve
from harmonica_core.inference.parameters import (
    Parameter,
    Prior,
    Role,
    Scope,
    transit_parameters,
    with_priors,
)
from harmonica_core.inference.problem import Problem

TRANSIT = hc.Transit(
    hc.Orbit.from_impact_parameter(4.0, 11.4, 0.45, ecc=0.3, omega_deg=40),
    hc.LimbDarkening("quadratic", [0.1, 0.2]),
    hc.TransmissionString([0.146, -0.002, 0.001]),
)
TIMES = np.linspace(-0.1, 0.1, 120)
WIDTHS = {"t0": 2e-5, "a": 0.05, "b": 0.01, "ecc": 0.01, "u1": 0.1, "a0": np.inf, "a1": np.inf}


def problem_of(visits=1, channels=1, widths=WIDTHS, ramp=False):
    """The orbit is shared, a1 belongs to each channel, and a level to each dataset."""
    shared = with_priors(transit_parameters(TRANSIT, by_b=True), widths)
    parameters, datasets = list(shared), []
    for channel in range(channels):
        parameters.append(Parameter("a1", Role.HARMONIC, -0.002, 0.146, scope=Scope(None, channel)))
        for visit in range(visits):
            baseline = Baseline(
                {"level": TIMES**0}, (Ramp(("height", "days"), TIMES + 0.1),) * ramp
            )
            error = np.linspace(1e-4, 2e-4, TIMES.size)
            datasets.append(
                Dataset(TIMES + 4 * visit, TIMES, error, 0, baseline, "quadratic", visit, channel)
            )
            parameters.append(Parameter("level", Role.BASELINE, 1.1, scope=Scope(visit, channel)))
    parameters = [p.held() if p.name == "a1" and p.scope == Scope() else p for p in parameters]
    if ramp:
        parameters += [
            Parameter("height", Role.BASELINE, 2e-3),
            Parameter("days", Role.BASELINE, 0.03),
        ]
    problem = Problem(datasets, parameters)
    noise = np.random.default_rng(1).normal(0, problem.error)
    return problem.with_points(flux=problem.model(problem.initial) + noise)


def dense_residuals(problem, free_values):
    """From the public model alone."""
    values, rows = problem.filled(free_values), []
    for data in problem.datasets:
        own = {
            p.name: value
            for p, value in zip(problem.parameters, values, strict=True)
            if p.scope.visit in (None, data.visit) and p.scope.channel in (None, data.channel)
        }
        orbit = hc.Orbit.from_impact_parameter(
            *(own[k] for k in ("period", "a", "b", "t0", "ecc", "omega_deg"))
        )
        star = hc.LimbDarkening("quadratic", [own["u1"], own["u2"]])
        string = hc.TransmissionString([own["a0"], own["a1"], own["b1"]])
        trend = own["level"] + own.get("height", 0) * np.exp(-(TIMES + 0.1) / own.get("days", 1))
        flux = hc.Transit(orbit, star, string).flux(data.times, tolerance=1e-13)
        rows.append((flux * trend - data.flux) / data.error)
    free = problem.free
    return np.concatenate([*rows, (free_values - problem.centres[free]) / problem.widths[free]])


@pytest.mark.parametrize("visits, channels", [(1, 1), (3, 1), (1, 3), (2, 2)])
def test_elimination_matches_one_dense_matrix(visits, channels):
    problem = problem_of(visits, channels, ramp=True)
    found, free = solve(problem), problem.free
    sigma = found.covariance.sigma[free]
    dense = optimize.least_squares(
        lambda x: dense_residuals(problem, problem.initial[free] + (x - 1) * sigma),
        np.ones(free.size),
        "3-point",
        diff_step=1e-3,
    )
    assert found.converged
    assert (found.values - problem.initial)[free] / sigma == pytest.approx(dense.x - 1, abs=0.01)
    scaled = found.covariance.of(free) / np.outer(sigma, sigma)
    np.testing.assert_allclose(scaled, np.linalg.inv(dense.jac.T @ dense.jac), atol=2e-3)
    again = fisher(problem, found.values).covariance(problem.widths).sigma[free]
    assert again == pytest.approx(sigma, rel=1e-6)


@pytest.mark.parametrize("name", ["t0", "period", "a", "b", "ecc", "omega_deg", "days"])
def test_derivatives_hold_b_fixed(name):
    problem = problem_of(2, widths={name: np.inf}, ramp=True)
    column = list(problem.bindings[1].columns).index(problem.names.index(name))
    step = 1e-7 * (np.array(problem.free_names) == name)
    start = problem.initial[problem.free]
    change = dense_residuals(problem, start + step) - dense_residuals(problem, start - step)
    slope = problem.whitened(1, problem.initial[None], jacobian=True)[:, 1 + column]
    np.testing.assert_allclose(slope, change[120:240] / 2e-7, atol=1e-3 * np.abs(slope).max())


def test_memory_is_linear_in_the_channels():
    def peak(channels):
        problem = problem_of(channels=channels)
        assert layout_of(problem, problem.free).own.shape == (channels, 2)
        tracemalloc.start()
        assert solve(problem).covariance.sigma.max() < 1
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(400) < 12 * peak(40)


@dataclass
class Exponential:
    """A noise model of a user's own."""

    days: float

    def matrix(self, dataset):
        lags = np.abs(dataset.times[:, None] - dataset.times)
        return np.diag(dataset.error**2) + 1e-8 * np.exp(-lags / self.days)

    def whiten(self, dataset, residuals):
        return linalg.solve_triangular(
            np.linalg.cholesky(self.matrix(dataset)), residuals, lower=True
        )

    def log_determinant(self, dataset):
        return np.linalg.slogdet(self.matrix(dataset))[1]


def test_the_likelihood_is_the_gaussian_density_under_any_noise():
    white = problem_of(2)
    red = replace(white, noise=[Exponential(0.01)] * 2)
    model = white.model(white.initial)
    expected = stats.norm(model, white.error).logpdf(white.flux).sum()
    assert white.log_likelihood(white.initial[None])[0] == pytest.approx(expected)
    matrix = linalg.block_diag(*map(Exponential(0.01).matrix, red.datasets))
    expected = stats.multivariate_normal(model, matrix).logpdf(red.flux)
    assert red.log_likelihood(red.initial[None])[0] == pytest.approx(expected)
    a0 = red.names.index("a0")
    assert solve(red).covariance.sigma[a0] > 1.3 * solve(white).covariance.sigma[a0]


def test_impossible_planets_have_no_probability():
    problem = problem_of()
    rows = np.tile(problem.initial, (4, 1))
    for row, name, value in zip(rows[1:], ("a0", "b", "ecc"), (-0.1, 50, -0.1), strict=True):
        row[problem.names.index(name)] = value
    assert np.isfinite(problem.log_probability(rows)).tolist() == [True, False, False, False]


def test_a_bound_is_reached_and_kept():
    problem = problem_of()
    best = solve(problem).named["a0"] - 1e-3
    found, held = (
        solve(problem.with_parameters(lambda p, change=change: change(p) if p.name == "a0" else p))
        for change in (
            lambda p: p._replace(value=0.1, prior=Prior(high=best)),
            lambda p: p.held(best),
        )
    )
    assert found.converged and found.named["a0"] == best
    assert found.chi_squared == pytest.approx(held.chi_squared, abs=0.01)
    assert found.problem.log_prior(found.values + 1e-9) == -np.inf


def sampled_from(solution, **options):
    covariance = solution.covariance.of(solution.problem.free)
    return sampling.sample(solution.problem, solution.values, covariance, **options)


def test_the_posterior_feels_the_priors():
    """t0 trades with a1, so only its prior, which is off the truth, holds either."""
    problem = problem_of(widths={"t0": 2e-5, "a0": np.inf}).with_parameters(
        lambda p: p._replace(prior=Prior(6e-5, 2e-5)) if p.name == "t0" else p
    )
    found = solve(problem)
    sampled = sampled_from(found, origins=np.array([100.0, 0, 0, 0]))
    draws, sigma = sampled.draws - [100, 0, 0, 0], found.covariance.sigma[problem.free]
    assert sampled.converged and sampled.r_hat > 1
    assert sampled.effective_samples < 32 * sampled.steps / sampled.autocorrelation_steps
    assert draws[:, 0].mean() == pytest.approx(6e-5, abs=3e-6)
    assert draws.std(axis=0) == pytest.approx(sigma, rel=0.1)


def test_r_hat_sees_walkers_that_disagree_or_drift():
    chain = np.random.default_rng(0).standard_normal((2000, 32, 2))
    assert sampling.split_r_hat(chain) == pytest.approx(1, abs=0.003)
    apart, drifting = chain.copy(), chain.copy()
    apart[:, :16, 1] += 2
    drifting[1000:, :, 0] += 2
    for faulty in apart, drifting:  # the means now have a variance of 1, as each walker has
        assert sampling.split_r_hat(faulty) == pytest.approx(2**0.5, rel=0.02)


def test_a_high_r_hat_is_not_convergence(monkeypatch):
    monkeypatch.setattr(sampling, "MAX_STEPS", 1000)
    found = solve(problem_of(widths={"a0": np.inf}))
    assert sampled_from(found, samples=100).converged
    monkeypatch.setattr(sampling, "split_r_hat", lambda chain: 1.2)
    assert not sampled_from(found, samples=100).converged


def test_a_subset_keeps_each_points_own_values():
    problem = problem_of(2, ramp=True)
    keep = np.arange(240) % 7 > 2
    whole = np.concatenate([problem.whitened(k, problem.initial[None]) for k in (0, 1)])
    found = problem.subset(keep).chi_squared(problem.initial[None])
    assert found == pytest.approx(np.sum(whole[keep] ** 2))


def test_a_fit_that_is_cut_short_has_not_converged(monkeypatch):
    monkeypatch.setattr("harmonica_core.inference.least_squares._MOST_EVALUATIONS", 1)
    assert not solve(problem_of()).converged


def test_a_prior_is_centred_where_it_is_told():
    first, second = with_priors(transit_parameters(TRANSIT, True), {"t0": 1}, {"t0": 0.5})[:2]
    assert (first.value, first.prior[:2], second.prior[:2]) == (0, (0.5, 1), (4, 0))
