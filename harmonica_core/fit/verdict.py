"""What a fit amounts to: asymmetric, round within limits, or cannot tell."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..atmosphere.scale_height import water_index_weights
from ..catalogue.targets import Target
from ..inference import significance
from .checks import ECCENTRICITY, NOTHING, candidates
from .estimate import Estimate
from .measurable import EXPECTED_SHARE, SIGMAS, free_harmonics
from .results import Channel, Check
from .summarising import covariance_of, label
from .summary import measured


def log_bayes_factor(found: Estimate) -> float | None:
    """Of the terms that have no prior, with all else marginalised."""
    problem = found.problem
    terms = [k for k in free_harmonics(problem) if np.isinf(problem.widths[k])]
    if not terms:
        return None
    width = EXPECTED_SHARE * found.values[problem.indices(["a0"])[0]]
    return significance.log_bayes_factor(found.values[terms], covariance_of(found, terms), width)


def _with_a1(channels: Sequence[Channel]) -> list[Channel]:
    return [c for c in channels if not c.failure and c.sigma.get("a1") and c.wavelength_um]


def variation_sigma(channels: Sequence[Channel]) -> float | None:
    """A χ² test of a1 against one value for each instrument, which no timing error can fail."""
    chi_squared, freedom, usable = 0.0, 0, _with_a1(channels)
    for instrument in {c.instrument for c in usable}:
        a1, sigma = np.array(
            [(c.values["a1"], c.sigma["a1"]) for c in usable if c.instrument == instrument]
        ).T
        chi_squared += float(np.sum(((a1 - np.average(a1, weights=sigma**-2)) / sigma) ** 2))
        freedom += a1.size - 1
    return significance.sigmas_of(chi_squared, freedom) if freedom else None


def water_index(channels: Sequence[Channel], target: Target) -> dict[str, float] | None:
    """From the first instrument that spans both bands."""
    usable = _with_a1(channels)
    for instrument in sorted({c.instrument for c in usable}):
        rows = [
            (c.wavelength_um, c.values["a1"], c.sigma["a1"])
            for c in usable
            if c.instrument == instrument
        ]
        waves, a1, sigma = np.array(rows).T
        if waves.size > 1:
            steps = np.diff(waves)
            half = np.minimum(np.append(steps[0], steps), np.append(steps, steps[-1])) / 2
            weights = water_index_weights(target, np.column_stack([waves - half, waves + half]))
            if weights is not None:
                return {
                    "value": float(weights @ a1),
                    "sigma": float(np.linalg.norm(weights * sigma)),
                }
    return None


def detections(found: Estimate, checks: Sequence[Check]) -> list[str]:
    """A term that has not been checked is not one."""
    doubted = {check.term for check in checks if check.explains}
    names = (label(found.problem, k) for k in candidates(found))
    return [name for name in names if name in {check.term for check in checks} - doubted]


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def _term(found: Estimate, index: int) -> str:
    value, sigma = found.values[index], found.sigma(index)
    text = " ".join(measured(value, sigma)).replace("-", "−")
    return f"{label(found.problem, index)} = {text} ({abs(value) / sigma:.1f}σ)"


def doubts(found: Estimate, checks: Sequence[Check]) -> list[str]:
    """A sentence for each term that is beyond 3σ, and yet not detected."""
    sentences = []
    for index in candidates(found):
        own = [check for check in checks if check.term == label(found.problem, index)]
        causes = [f"{c.cause.lower()} ({c.needed})" for c in own if c.explains]
        if causes and own[0].explains:
            timing = [
                f"{c.cause.lower()} ({c.needed})"
                for c in own[1:]
                if c.value is None
                or (c.cause == ECCENTRICITY and c.needed != NOTHING and not c.explains)
            ]
            size = own[0].needed.partition(": ")[2]
            hint = f"; it could be {' or '.join(timing + causes[1:])}" * bool(timing + causes[1:])
            sentences.append(
                f"{_term(found, index)} is probably an error of time or orbit, as {size}{hint}."
            )
        elif causes:
            sentences.append(f"{_term(found, index)} could come from {' or '.join(causes)}.")
        elif not own:
            sentences.append(f"{_term(found, index)} has not been checked.")
    return sentences


def white_verdict(found: Estimate, checks: Sequence[Check], why_lost: str) -> str:
    problem, detected = found.problem, detections(found, checks)
    lost = _listed([label(problem, k) for k in sorted(found.lost)])
    lost = (
        f"{lost} {'is' if len(found.lost) == 1 else 'are'} not measured, because {why_lost}."
        * bool(lost)
    )
    if detected:
        terms = [_term(found, k) for k in candidates(found) if label(problem, k) in detected]
        opening = f"Asymmetric: {_listed(terms)} survive{'s' * (len(terms) == 1)} every check."
        return " ".join(filter(None, [opening, *doubts(found, checks), lost]))
    if doubted := doubts(found, checks):
        return " ".join(filter(None, ["Cannot tell:", *doubted, lost]))
    free = free_harmonics(problem)
    if not free and not lost:
        return "Cannot tell: no harmonic was fitted, so the planet was taken to be round."
    radius = found.values[problem.indices(["a0"])[0]]
    reach = {
        label(problem, k): (abs(found.values[k]) + SIGMAS * found.sigma(k)) / radius for k in free
    }
    limits = _listed([f"{name} under {share:.1%}" for name, share in reach.items()])
    limits = f"every term under {max(reach.values()):.1%}" if len(reach) > 4 else limits
    limits = f"{limits} of the radius, at 3σ." * bool(free)
    if any(problem.parameters[k].name == "a1" for k in found.lost) or not free:
        return f"Cannot tell: {lost}" + f" Otherwise it is round, with {limits}" * bool(free)
    return " ".join(filter(None, [f"Round within limits: {limits}", lost]))


def disagreement_verdict(apart: Mapping[str, str]) -> str:
    terms = "; ".join(f"{term} is {values}" for term, values in apart.items())
    return (
        f"Cannot tell: the light curves disagree. Fitted apart, {terms}. Their timing may be out, "
        "or the shape may differ between them. Fit them separately, or as files with own shapes."
    )


def spectral_verdict(
    variation: float, index: dict[str, float] | None, channels: Sequence[Channel], white: str
) -> str:
    count, is_joint = len(channels), len({channel.instrument for channel in channels}) > 1
    within = ", comparing each only with others of its own file" * is_joint
    water = (
        " The water index is {} {} scale heights.".format(*measured(index["value"], index["sigma"]))
        if index
        else ""
    )
    if is_varied(variation, index):
        opening = (
            f"Asymmetric: evening − morning varies with wavelength, at {variation:.1f}σ over "
            f"{count} channels."
        )
        if variation < SIGMAS:
            opening = "Asymmetric: the water feature differs between the limbs."
    elif white.startswith("Asymmetric"):
        opening = (
            f"Evening − morning does not vary over {count} channels ({variation:.1f}σ){within}."
            if is_joint
            else f"Evening − morning is the same in all {count} channels ({variation:.1f}σ)."
        )
    else:
        opening = (
            f"No asymmetry that varies with wavelength shows in {count} channels "
            f"({variation:.1f}σ){within}."
        )
    return (
        f"{opening}{water.replace('-', '−')} In white light: "
        f"{white[0].lower()}{white[1:].replace(':', ';', 1)}"
    )


def is_varied(variation: float, index: dict[str, float] | None) -> bool:
    return variation > SIGMAS or bool(index and abs(index["value"]) > SIGMAS * index["sigma"])
