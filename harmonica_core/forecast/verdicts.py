"""A forecast's answers in plain sentences."""

from ..catalogue.priors import assumed_values
from .needs import Need
from .result import Forecast
from .spectra import Comparison, Spectra


def verdict(found: Forecast) -> str:
    spectra = found._leading_spectra
    answer = spectral_verdict(found, spectra) if spectra else band_verdict(found)
    if found.plan.spectra_lead and not spectra:
        reason = found._spectra_or_reason
        answer = f"The limb spectra cannot be forecast. {reason} In white light alone, {answer}"
    assumed = assumed_values(found.plan.target)
    return f"{answer} This assumes {' and '.join(assumed)}." if assumed else answer


def _transits(count: int) -> str:
    return "one transit" if count == 1 else f"{count} transits"


def _outlook(sigmas: int, need: Need) -> str:
    if need.transits is None:
        return f"no number of transits reaches {sigmas}σ, because of {need.limit}"
    return f"{sigmas}σ takes {_transits(need.transits)}, or {need.hours:,.0f} hours"


def spectral_verdict(found: Forecast, spectra: Spectra) -> str:
    plan, score = found.plan, spectra.significance
    verb = "s" * (plan.transits == 1)
    opening = (
        f"{plan.target.name} with {plan.mode}: if {spectra.hypothesis}, {_transits(plan.transits)}"
    )
    if not spectra.difference_ppm.any():
        error = float(sorted(spectra.difference_sigma_ppm)[spectra.wavelength_um.size // 2])
        return f"{opening} show{verb} that, to ±{error:,.0f} ppm in a typical channel."
    blind = f"({spectra.blind_significance:.1f}σ in a blind search)"
    if score >= 5:
        return f"{opening} show{verb} it at {score:.1f}σ {blind}."
    if score >= 3:
        return f"{opening} show{verb} it at {score:.1f}σ {blind}; {_outlook(5, spectra.needed(5))}."
    return (
        f"{opening} reach{'es' * bool(verb)} only {score:.1f}σ; {_outlook(3, spectra.needed(3))}."
    )


def band_verdict(found: Forecast) -> str:
    """Where the spectra lead, it is worded as the lesser answer."""
    is_second, scores = found._leading_spectra is not None, found.marginalised.significance
    opening = "White light alone" if is_second else found.setting
    if not any(list(found.signal.values())[1:]):
        percent = found.marginalised.string_percent
        limb = f"measure its limb to {percent:.2g}%" if percent else "leave its limb unconstrained"
        return f"{opening} would {limb}; there is no signal to detect."
    term, best = max(scores, key=lambda term: scores[term] or 0), found.marginalised.best
    ideal = f"({found.fixed.best:.1f}σ with all else fixed)"
    if is_second:
        return (
            f"A shape that is the same at every wavelength trades with the orbit. {opening} shows "
            f"the one below at {best:.1f}σ {ideal}."
        )
    if best >= 3:
        return f"{opening} would detect this shape, through {term}, at {best:.1f}σ {ideal}."
    outlook = _outlook(3, found.needed(3))
    return f"{opening} would not detect this shape, reaching {best:.1f}σ {ideal}; {outlook}."


def comparison_verdict(found: Forecast, comparison: Comparison) -> str:
    score, count = comparison.significance, found.plan.transits
    outlook = (
        "" if score >= 5 else f"; {_outlook(aim := 5 if score >= 3 else 3, comparison.needed(aim))}"
    )
    return (
        f"Against a model in which {comparison.hypothesis}, {_transits(count)} "
        f"tell{'s' * (count == 1)} the two apart at {score:.1f}σ{outlook}. That counts the "
        "ordinary spectrum too: the difference between the limbs alone gives "
        f"{comparison._difference_significance:.1f}σ."
    )


def timing_verdict(found: Forecast, spectra: Spectra) -> str:
    mean, seconds = spectra._mean_difference(0.0)[0], spectra.timing_needed_s
    known = f"t0 known to {found.plan.t0_width * 86400:.3g} s moves all channels together, by "
    known += f"±{spectra.offset_sigma_ppm:,.0f} ppm."
    average = f"The model’s mean difference, {mean:+z,.0f} ppm,".replace("-", "−")
    if seconds is None:
        return f"{known} {average} stays under 3σ however well t0 is known."
    return f"{known} {average} reaches 3σ once t0 is known to {seconds:.2g} s."
