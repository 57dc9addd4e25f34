"""The method of Grant & Wakeford (2023) as written, in plain NumPy, to read and to test against.

It is slow, and it shares the paper's weak spot: a top harmonic that is tiny but not zero spoils
the companion matrix. Equation numbers are the paper's.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._support.arrays import Array
from ._support.checks import finite_array, whole_number
from .orbit import Orbit
from .transit import Transit

__all__ = ["flux", "roots"]

# Table B1: (equation at θⱼ, at θⱼ₊₁, sign of dT/dθ at θⱼ, at θⱼ₊₁) where the planet bounds the
# covered area. In its other four rows the star does.
_PLANET_BOUNDS = {(1, 1, -1, 1), (-1, -1, 1, -1), (1, -1, -1, -1), (-1, 1, 1, 1)}


def flux(transit: Transit, times: ArrayLike, n_l: int = 100) -> Array:
    """Compute a light curve by the paper's method, F = 1 − I₀ sᵀBu (eq. 41).

    This is for reading and testing. For real work use `Transit.flux`, which is far faster.

    Args:
        transit: The `Transit`.
        times: The times, in days, in an array of any shape.
        n_l: The number of Gauss–Legendre nodes on each arc of the planet's limb, from 1 to 5,000,
            for the terms that have no closed form. The default is 100.

    Returns:
        The flux at the instant of each time, which is 1 out of transit, in the shape of `times`.
    """
    rule = np.polynomial.legendre.leggauss(whole_number("n_l", n_l, 1, 5000))
    p = {0.0: 1.0}  # Bu, by power of μ (eqs. 10–12)
    for weight, power in transit.limb_darkening._terms:
        p[0.0] -= weight
        p[power] = p.get(power, 0.0) + weight
    i_0 = 1 / sum(2 * np.pi * weight / (n + 2) for n, weight in p.items())

    days = finite_array("times", times)
    result = np.ones(days.size)
    for k, (time, string) in enumerate(zip(days.flat, _strings(transit, days), strict=True)):
        d, nu, in_front = _separation(transit.orbit, time)
        c = _complex_form(string)
        for start, end, on_planet in _bounding_curve(c, d, nu) if in_front else []:
            for n, weight in p.items():
                if not on_planet:
                    s_n = _stellar_limb(c, d, nu, start, end) / (n + 2)  # eq. 31
                elif n % 2 == 0:
                    s_n = _even_term(c, d, nu, start, end, int(n))
                else:
                    s_n = _other_term(c, d, nu, start, end, n, rule)
                result[k] -= i_0 * weight * s_n
    return result.reshape(days.shape)


def roots(transit: Transit, time: float) -> np.ndarray:
    """Find the roots of the paper's polynomial H(w) (eq. 24), which locate the limbs' crossings.

    Args:
        transit: The `Transit`.
        time: One time, in days.

    Returns:
        The complex roots w, as a flat array. Each one on the unit circle is a point where the
        planet's limb crosses the star's, at θ = arg w.
    """
    d, nu, _ = _separation(transit.orbit, time)
    return _eigenvalues(_complex_form(_strings(transit, np.array([time]))[0]), d, nu)


def _strings(transit: Transit, days: Array) -> Array:
    transit._checked_times(days)
    rows = transit._blend.strings(days.ravel()) if transit._blend else transit.string.coefficients
    return np.broadcast_to(rows, (days.size, rows.shape[-1]))


def _separation(orbit: Orbit, time: float) -> tuple[float, float, bool]:
    """d, the angle ν from the sky velocity to the star's centre, and whether we see the planet."""
    e, omega, cos_i = orbit.ecc, np.radians(orbit.omega_deg), np.cos(np.radians(orbit.inc_deg))
    minor = np.sqrt(1 - e * e)
    at_t0 = np.arctan2(minor * np.cos(omega), e + np.sin(omega))
    turns = np.fmod(time - orbit.t0, orbit.period) / orbit.period
    mean = (at_t0 - e * np.sin(at_t0) + 2 * np.pi * turns) % (2 * np.pi)
    anomaly = np.pi
    for _ in range(60):
        anomaly -= (step := (anomaly - e * np.sin(anomaly) - mean) / (1 - e * np.cos(anomaly)))
        if abs(step) < 1e-14:
            break
    position = orbit.a * (np.cos(anomaly) - e + 1j * minor * np.sin(anomaly)) * np.exp(1j * omega)
    velocity = (-np.sin(anomaly) + 1j * minor * np.cos(anomaly)) * np.exp(1j * omega)
    centre, heading = (z.real + 1j * cos_i * z.imag for z in (position, velocity))
    return abs(centre), float(np.angle(-centre / heading)), position.imag > 0


def _complex_form(string: Array) -> np.ndarray:
    """cₙ for n from −N to N (eq. 4)."""
    pairs = np.append(string[1:], [0.0] * (1 - string.size % 2)).reshape(-1, 2)
    positive = np.trim_zeros((pairs[:, 0] - 1j * pairs[:, 1]) / 2, "b")
    return np.concatenate([positive[::-1].conj(), string[:1], positive])


def _harmonics(series: np.ndarray) -> np.ndarray:
    return np.arange(series.size) - series.size // 2


def _value(series: np.ndarray, theta: ArrayLike) -> Array:
    """Eq. 3."""
    return (np.exp(1j * np.multiply.outer(theta, _harmonics(series))) @ series).real


def _sum(*series: np.ndarray) -> np.ndarray:
    size = max(terms.size for terms in series)
    return np.sum([np.pad(terms, (size - terms.size) // 2) for terms in series], axis=0)


def _mu_squared_and_eta(c: np.ndarray, d: float, nu: float) -> tuple[np.ndarray, np.ndarray]:
    """The Fourier series of μ² (eq. 33) and η (eq. 35) along the planet's limb."""
    turn = np.exp(1j * nu)
    beta_cos, beta_sin = np.array([turn, 0, 1 / turn]) / 2, np.array([turn, 0, -1 / turn]) * 0.5j
    square, toward = np.convolve(c, c), d * np.convolve(beta_cos, c)
    sideways = d * np.convolve(beta_sin, 1j * _harmonics(c) * c)
    return _sum(np.array([1 - d * d]), -square, 2 * toward), _sum(square, -toward, -sideways)


def _eigenvalues(c: np.ndarray, d: float, nu: float) -> np.ndarray:
    """Of the companion matrix (eq. 25). The coefficients of H are those of −μ² (eq. 23)."""
    h = np.trim_zeros(-_mu_squared_and_eta(c, d, nu)[0])
    if h.size < 2:
        return np.array([], complex)
    companion = np.eye(h.size - 1, k=-1, dtype=complex)
    companion[:, -1] = -h[:-1] / h[-1]
    return np.linalg.eigvals(companion)


def _bounding_curve(c: np.ndarray, d: float, nu: float) -> list[tuple[float, float, bool]]:
    """Each piece's θⱼ, θⱼ₊₁, and whether it follows the planet's limb (appendix B)."""
    w = _eigenvalues(c, d, nu)
    theta = np.sort(np.angle(w[np.abs(np.abs(w) - 1) < 1e-7]))  # eq. 28
    if theta.size < 2:
        if _value(c, nu) >= 1 + d:
            return [(-np.pi, np.pi, False)]
        return [(-np.pi, np.pi, True)] if d <= 1 else []
    theta = np.append(theta, theta[0] + 2 * np.pi)
    cos, sin = np.cos(theta - nu), np.sin(theta - nu)
    equation = np.sign(_value(c, theta) - d * cos)  # T⁺ or T⁻ (eq. 21)
    slope = _value(1j * _harmonics(c) * c, theta) + d * sin
    slope = np.sign(slope + equation * d * d * sin * cos / np.sqrt(np.abs(1 - (d * sin) ** 2)))
    return [
        (theta[j], theta[j + 1], (*equation[j : j + 2], *slope[j : j + 2]) in _PLANET_BOUNDS)
        for j in range(theta.size - 1)
    ]


def _stellar_limb(c: np.ndarray, d: float, nu: float, start: float, end: float) -> float:
    """φⱼ₊₁ − φⱼ (eq. 32). The paper leaves the branch open; we follow φ all the way round."""
    theta = np.linspace(start, end, 200)
    phi = np.unwrap(np.angle(d - _value(c, theta) * np.exp(1j * (theta - nu))))
    return phi[-1] - phi[0]


def _even_term(c: np.ndarray, d: float, nu: float, start: float, end: float, n: int) -> float:
    """In closed form (eqs. 37 and 38)."""
    mu_squared, eta = _mu_squared_and_eta(c, d, nu)
    powers = [np.ones(1, complex)]
    for _ in range(n // 2):
        powers.append(np.convolve(powers[-1], mu_squared))
    q = np.convolve(_sum(*powers), eta) / (n + 2)
    m = _harmonics(q)
    integral = np.where(m == 0, 0, q / (1j * np.where(m == 0, 1, m)))
    return _value(integral, end) - _value(integral, start) + q[m == 0].real[0] * (end - start)


def _other_term(
    c: np.ndarray, d: float, nu: float, start: float, end: float, n: float, rule: tuple[Array, ...]
) -> float:
    """By Gauss–Legendre quadrature (eqs. 39 and 40)."""
    t = (end - start) / 2 * (rule[0] + 1) + start
    mu_squared, eta = (_value(series, t) for series in _mu_squared_and_eta(c, d, nu))
    mu_squared = np.clip(mu_squared, 0, 1 - 1e-15)
    zeta = (1 - mu_squared ** (n / 2 + 1)) / ((n + 2) * (1 - mu_squared))  # eq. 18
    return (end - start) / 2 * np.sum(zeta * eta * rule[1])
