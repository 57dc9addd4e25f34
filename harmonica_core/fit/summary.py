"""A fit in words and rows, for the terminal and the page alike."""

import math

import numpy as np

from .._support.rows import Rows, aligned
from .diagnostics import red_noise
from .results import Fit, is_term

PARAMETER_COLUMNS = "Parameter", "Value", "Error"
CHECK_COLUMNS = "Term", "Could it be", "It would have to be", "The term is then", ""
POSTERIOR_COLUMNS = "Posterior", "Median", "68%"
ORDER_COLUMNS = "Order", "χ²", "ΔBIC", "Δ cross-validation"
CHANNEL_COLUMNS = "µm", "a0", "a1", "rms (ppm)", ""


def measured(value: float, error: float) -> tuple[str, str]:
    """Both, to two figures of the error."""
    digits = min(max(0, 1 - math.floor(math.log10(max(error, 1e-12)))), 12)
    return f"{round(value, digits) + 0.0:.{digits}f}", f"± {error:.{digits}f}"


def parameter_rows(fit: Fit) -> Rows:
    """With several files, what they share, and then each one's own as a0@1, a0@2, …"""
    if len(fit.instruments) < 2:
        return _rows(fit.white.values, fit.white.sigma)
    rows = _rows({k: v or 0.0 for k, v in fit.shared["values"].items()}, fit.shared["sigma"])
    for number, white in enumerate(fit.instruments.values(), 1):
        own = {k: v for k, v in white.values.items() if k not in fit.shared["values"]}
        rows += [(f"{name}@{number}", *cells) for name, *cells in _rows(own, white.sigma)]
    return rows


def check_rows(fit: Fit) -> Rows:
    return [
        (
            check.term,
            check.cause,
            check.needed,
            " ".join(measured(check.value, check.sigma))
            if check.value is not None and check.sigma
            else "",
            "in doubt" if check.explains else "",
        )
        for check in fit.checks
    ]


def _rows(values: dict[str, float], sigma: dict[str, float | None]) -> Rows:
    rows: Rows = []
    for name in sorted(
        values, key=lambda name: (not is_term(name), name.startswith("baseline"), name not in sigma)
    ):
        error = sigma.get(name)
        plain = (
            f"{values[name]:.7f}"
            if name == "t0"
            else f"{values[name]:.9g}"
            if name == "period"
            else f"{values[name]:.5g}"
        )
        if is_term(name) and name != "a0" and sigma.get(name, 0) is None:
            rows.append((name, "not measured", ""))
        elif error:
            rows.append((name, *measured(values[name], error)))
        elif name in sigma or not is_term(name) or values[name]:
            follows = name in ("b", "inc_deg") and {"a", "b", "inc_deg"} & sigma.keys()
            rows.append(
                (
                    name,
                    plain,
                    "unconstrained" if name in sigma else "follows" if follows else "held",
                )
            )
    return rows


def posterior_rows(fit: Fit) -> Rows:
    if not fit.posterior:
        return []
    low, middle, high = np.percentile(fit.posterior.draws, [15.87, 50, 84.13], axis=0)
    return [
        (name, *measured(m, (h - lo) / 2))
        for name, lo, m, h in zip(fit.posterior.names, low, middle, high, strict=True)
    ]


def order_rows(fit: Fit) -> Rows:
    def above_best(score: object, name: str) -> str:
        excess = getattr(score, name) - min(getattr(other, name) for other in fit.orders)
        return f"{excess:.1f}" if excess else "best"

    return [
        (
            str(s.order),
            f"{s.chi_squared:.1f}",
            above_best(s, "bic"),
            above_best(s, "cross_validation"),
        )
        for s in fit.orders
    ]


def channel_rows(fit: Fit) -> Rows:
    def cell(values: dict, sigma: dict, name: str) -> str:
        return (
            " ".join(measured(values[name], sigma[name]))
            if sigma.get(name)
            else "not measured" * (name in sigma)
        )

    return [
        (
            f"{c.wavelength_um:.4f}" if c.wavelength_um else f"file {c.instrument + 1}",
            cell(c.values, c.sigma, "a0"),
            cell(c.values, c.sigma, "a1"),
            f"{c.rms_ppm or math.nan:.0f}",
            c.failure or "",
        )
        for c in fit.channels
    ]


def headline(fit: Fit) -> str:
    size, excess, _ = red_noise(fit.curve.residual_ppm)
    channels = f", {len(fit.channels)} channels" * (len(fit.channels) > 1)
    evidence = ""
    if fit.log_bayes_factor is not None:
        evidence = f" Against a circle, the shape has ln B = {fit.log_bayes_factor:+.1f}."
    if len(fit.instruments) > 1:
        parts = (
            f"@{number} is {name}: {white.points:,} points, scatter {white.rms_ppm:,.0f} ppm"
            for number, (name, white) in enumerate(fit.instruments.items(), 1)
        )
        return (
            f"{'; '.join(parts)}{channels * (len(fit.channels) > len(fit.instruments))}.{evidence}"
        )
    return (
        f"{fit.name}: {fit.white.points:,} points{channels}, scatter {fit.white.rms_ppm:,.0f} ppm; "
        f"{excess:.1f} times white noise in bins of {size}.{evidence}"
    )


def as_text(fit: Fit) -> str:
    parts = [fit.verdict, headline(fit), aligned(PARAMETER_COLUMNS, parameter_rows(fit))]
    if fit.checks:
        parts.append(aligned(CHECK_COLUMNS, check_rows(fit)))
    if fit.orders:
        parts.append(aligned(ORDER_COLUMNS, order_rows(fit)))
    if fit.posterior:
        parts.append(aligned(POSTERIOR_COLUMNS, posterior_rows(fit)))
    if 1 < len(fit.channels) <= 40:
        parts.append(aligned(CHANNEL_COLUMNS, channel_rows(fit)))
    return "\n\n".join([*parts, "\n".join(fit.notes)])
