import numpy as np
import pytest
from support import extras, models

jax = extras.require("jax", "jax")
numpyro = extras.require("numpyro", "jax")

from harmonica_core.jax import (  # noqa: E402
    harmonica_transit_nonlinear_ld,
    harmonica_transit_quad_ld,
)

TIMES = np.linspace(-0.07, 0.07, 41)
FUNCTIONS = {"quadratic": harmonica_transit_quad_ld, "non-linear": harmonica_transit_nonlinear_ld}


@pytest.mark.parametrize("law", FUNCTIONS)
def test_jit_grad_and_vmap(law):
    model = models.transit(law=law, ecc=0.2, omega_deg=30)
    to_radians = np.where([name.endswith("_deg") for name in model.parameters], np.pi / 180, 1)
    values = np.array(list(model.parameters.values())) * to_radians

    def curve(values, times=TIMES):
        return FUNCTIONS[law](times, *values[:-5], r=values[-5:])

    flux, jacobian = model.flux_and_jacobian(TIMES, tolerance=1e-13)
    jacobian /= to_radians
    assert np.abs(jax.jit(curve)(values) - flux).max() < 1e-12
    assert np.abs(jax.jacfwd(curve)(values) - jacobian).max() < 1e-9
    gradients = jax.jit(jax.vmap(jax.grad(lambda v: curve(v).sum())))(np.stack([values] * 3))
    assert np.abs(gradients - jacobian.sum(axis=0)).max() < 1e-8
    by_time = jax.grad(lambda times: curve(values, times).sum())(TIMES)
    assert np.abs(by_time + jacobian[:, 0]).max() < 1e-9


def test_vmap_keeps_sets_apart_and_marks_impossible_ones():
    radii = np.array([[0.1], [-0.1], [0.2]])
    flux = jax.vmap(lambda r: harmonica_transit_quad_ld(TIMES, 0, 4, 11, np.pi / 2, r=r))(radii)
    np.testing.assert_allclose(flux[:, 20], [0.99, np.nan, 0.96], atol=1e-14)


@pytest.mark.slow
def test_nuts_recovers_the_papers_injection():
    truth, times = np.array([0.146, -0.002, 0, 0.002, 0]), np.linspace(-0.17, 0.17, 465)

    def curve(r):
        inc = np.radians(87.74)
        return harmonica_transit_quad_ld(times, 0, 4.05528, 11.39, inc, u1=0.07, u2=0.19, r=r)

    data = curve(truth) + np.random.default_rng(1).normal(0, 110e-6, times.size)

    def model():
        prior = numpyro.distributions.Normal(np.array([0.146, 0, 0, 0, 0]), 0.01)
        flux = curve(numpyro.sample("r", prior))
        numpyro.sample("data", numpyro.distributions.Normal(flux, 110e-6), obs=data)

    slopes = jax.jacfwd(curve)(truth) / 110e-6  # with this metric, few steps are wasted
    sampler = numpyro.infer.NUTS(
        model,
        init_strategy=numpyro.infer.init_to_mean,
        inverse_mass_matrix=np.linalg.inv(slopes.T @ slopes),
        dense_mass=True,
        adapt_mass_matrix=False,
    )
    run = numpyro.infer.MCMC(sampler, num_warmup=200, num_samples=800, progress_bar=False)
    run.run(jax.random.key(0))
    draws = np.asarray(run.get_samples()["r"])
    assert np.all(np.abs(draws.mean(axis=0) - truth) < 3 * draws.std(axis=0))
    theta = np.linspace(0, 2 * np.pi, 90, endpoint=False)
    radii = models.hc.TransmissionString(draws).radius(theta)
    assert radii.std(axis=0).mean() / 0.146 == pytest.approx(0.0056, rel=0.12)  # the paper's
