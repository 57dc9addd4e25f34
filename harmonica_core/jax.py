"""Light curves as JAX functions, with the signatures of the `harmonica` package's own.

They work under `jit`, `grad` and `vmap`, and so in NumPyro. They need the "jax" extra, and run on
the CPU, through a callback. There are first derivatives only. Impossible parameters give NaN,
since traced code cannot raise an error.

Importing this module turns on JAX's 64-bit mode, as harmonica does: 32 bits hold neither a
Julian date nor a flux to better than 0.1 ppm.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ._model.evaluate import Form, evaluate
from ._support.arrays import Array
from ._support.extras import missing_extra
from .kernels.workspace import MAX_ORDER

try:
    import jax
    import jax.numpy as jnp
except ModuleNotFoundError as error:
    raise missing_extra("harmonica_core.jax", "jax") from error

jax.config.update("jax_enable_x64", True)

__all__ = ["harmonica_transit_nonlinear_ld", "harmonica_transit_quad_ld"]

_TOLERANCE = 1e-12


def harmonica_transit_quad_ld(
    times: Any,
    t0: Any,
    period: Any,
    a: Any,
    inc: Any,
    ecc: Any = 0.0,
    omega: Any = 0.0,
    u1: Any = 0.0,
    u2: Any = 0.0,
    r: Any = (0.1,),
) -> jax.Array:
    """Compute a light curve in JAX, with quadratic limb darkening.

    The intensity is 1 − u1·(1 − μ) − u2·(1 − μ)². Angles are in radians here, unlike in `Orbit`.
    Every argument but `times` and `r` is one number; use `jax.vmap` for many.

    Args:
        times: The times, in days, as a flat array.
        t0: The time of inferior conjunction, in days.
        period: The orbital period, in days.
        a: The semi-major axis, in stellar radii.
        inc: The inclination, in radians.
        ecc: The eccentricity. The default is 0.
        omega: The argument of periastron, in radians. The default is 0.
        u1: The linear limb-darkening coefficient. The default is 0.
        u2: The quadratic limb-darkening coefficient. The default is 0.
        r: The shape's terms [a0, a1, b1, …], in stellar radii, up to order 100. It may have an
            even length, or end in zeros. The default is a circle of radius 0.1.

    Returns:
        The flux at the instant of each time, which is 1 out of transit. It is NaN if the
        parameters are impossible, or at a time that is not finite.
    """
    return _quadratic(*_packed(times, t0, period, a, inc, ecc, omega, (u1, u2), r))


def harmonica_transit_nonlinear_ld(
    times: Any,
    t0: Any,
    period: Any,
    a: Any,
    inc: Any,
    ecc: Any = 0.0,
    omega: Any = 0.0,
    u1: Any = 0.0,
    u2: Any = 0.0,
    u3: Any = 0.0,
    u4: Any = 0.0,
    r: Any = (0.1,),
) -> jax.Array:
    """Compute a light curve in JAX, with the four-term non-linear limb darkening.

    The intensity is 1 − Σ uₖ·(1 − μ^(k/2)), for k from 1 to 4. Angles are in radians here, unlike
    in `Orbit`. Every argument but `times` and `r` is one number; use `jax.vmap` for many.

    Args:
        times: The times, in days, as a flat array.
        t0: The time of inferior conjunction, in days.
        period: The orbital period, in days.
        a: The semi-major axis, in stellar radii.
        inc: The inclination, in radians.
        ecc: The eccentricity. The default is 0.
        omega: The argument of periastron, in radians. The default is 0.
        u1: The coefficient of 1 − √μ. The default is 0.
        u2: The coefficient of 1 − μ. The default is 0.
        u3: The coefficient of 1 − μ^(3/2). The default is 0.
        u4: The coefficient of 1 − μ². The default is 0.
        r: The shape's terms [a0, a1, b1, …], in stellar radii, up to order 100. It may have an
            even length, or end in zeros. The default is a circle of radius 0.1.

    Returns:
        The flux at the instant of each time, which is 1 out of transit. It is NaN if the
        parameters are impossible, or at a time that is not finite.
    """
    return _non_linear(*_packed(times, t0, period, a, inc, ecc, omega, (u1, u2, u3, u4), r))


def _packed(
    times: Any, t0: Any, period: Any, a: Any, inc: Any, ecc: Any, omega: Any, u: Any, r: Any
) -> tuple[jax.Array, jax.Array]:
    """The times, and one vector in the order of `Transit.parameter_names`."""
    times, r = jnp.asarray(times, float), jnp.atleast_1d(jnp.asarray(r, float))
    if times.ndim != 1:
        raise ValueError(f"times has shape {times.shape}; give a flat array.")
    if r.ndim != 1 or not 0 < r.size <= 2 * MAX_ORDER + 1:
        raise ValueError(f"r has shape {r.shape}; give [a0, a1, b1, …], up to order {MAX_ORDER}.")
    scalars = [t0, period, a, jnp.degrees(inc), ecc, jnp.degrees(omega), *u]
    if any(jnp.size(value) != 1 for value in scalars):
        raise ValueError("Each orbit and limb-darkening value must be one number; use jax.vmap.")
    return times, jnp.concatenate([*(jnp.asarray(value, float).ravel() for value in scalars), r])


def _on_host(law: str, jacobian: bool, times: Any, parameters: Any) -> tuple[Array, Array]:
    """Both arguments come with the same leading axes, one for each `vmap`."""
    times, parameters = np.array(times, float, order="C"), np.array(parameters, float, order="C")
    sets = parameters.reshape(-1, parameters.shape[-1])
    rows = np.where(np.isfinite(times), times, 0.0).reshape(len(sets), times.shape[-1])
    flux, slopes = evaluate(Form(law), sets, rows, 0.0, _TOLERANCE, jacobian)
    flux, slopes = flux.reshape(times.shape), slopes.reshape(*times.shape, slopes.shape[-1])
    flux[~np.isfinite(times)] = np.nan
    return flux, slopes


def _light_curve(law: str) -> Callable[[jax.Array, jax.Array], jax.Array]:
    def call(times: jax.Array, parameters: jax.Array, jacobian: bool) -> Any:
        columns = parameters.size if jacobian else 0
        shapes = [
            jax.ShapeDtypeStruct(s, times.dtype) for s in (times.shape, (times.size, columns))
        ]
        return jax.pure_callback(
            hosts[jacobian], tuple(shapes), times, parameters, vmap_method="broadcast_all"
        )

    # Made once, so that JAX recognises them and does not compile again for each call.
    hosts = [partial(_on_host, law, jacobian) for jacobian in (False, True)]

    @jax.custom_jvp
    def flux(times: jax.Array, parameters: jax.Array) -> jax.Array:
        return call(times, parameters, jacobian=False)[0]

    @flux.defjvp
    def _(primals: Any, tangents: Any) -> tuple[jax.Array, jax.Array]:
        values, slopes = call(primals[0], primals[1], jacobian=True)
        return values, slopes @ tangents[1] - slopes[:, 0] * tangents[0]

    return flux


_quadratic, _non_linear = _light_curve("quadratic"), _light_curve("non-linear")
