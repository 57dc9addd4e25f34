"""What a fit must say about itself: what its numbers are relative to, and why to doubt them."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from .._support.constants import SECONDS_PER_DAY
from ..inference.parameters import Role
from .design import Design
from .diagnostics import red_noise
from .estimate import Estimate
from .features import Feature
from .options import Options
from .results import Channel, Curve


def _as_fitted(features: Sequence[Feature], values: Mapping[str, float]) -> Iterator[Feature]:
    """With their final heights. Of each kind, those that were found are numbered last."""
    for place, feature in enumerate(features):
        names = [name for name in values if re.fullmatch(rf"{feature.kind}\d+", name)]
        later = sum(other.kind == feature.kind for other in features[place:])
        yield feature._replace(height=values[names[-later]]) if later <= len(names) else feature


@dataclass
class Remarks:
    design: Design
    found: Estimate
    options: Options
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def _about(self, instrument: int, texts: Sequence[str]) -> list[str]:
        starts = self.design.starts
        return [f"{starts[instrument].curve.name}: " * (len(starts) > 1) + text for text in texts]

    def on_data(self, whites: Sequence[Channel], curve: Curve) -> None:
        for index, (start, white) in enumerate(zip(self.design.starts, whites, strict=True)):
            notes, warnings = list(start.notes), [*start.warnings, *filter(None, [white.failure])]
            errors, findings = self.found.errors[index], self.found.findings[index]
            # An average of channels has errors of our own making, so their rescaling is no news.
            if len(start.curve.flux) == 1:
                notes += (
                    errors.notes if findings.noise or self.options.error_scale else errors.all_notes
                )
            if gp := findings.noise:
                notes.append(
                    f"The noise is correlated, by about {gp.amplitude * 1e6:,.0f} ppm over "
                    f"{float(f'{gp.days * 1440:.2g}'):,g} minutes. The errors allow for that."
                )
            for feature in _as_fitted(findings.features, white.values):
                time = start.as_in_file(feature.time + self.design.shifts[index])
                place = f" at {time:.4f}" * (feature.kind != "ramp")
                kind = {"spot": "spot crossing", "ramp": "settling ramp"}.get(
                    feature.kind, feature.kind
                )
                notes.append(
                    f"A {kind} of about {feature.height * 1e6:+,.0f} ppm{place} is found, "
                    "and fitted."
                )
            size, excess, is_red = red_noise(curve.residual_ppm[curve.instrument == index])
            if is_red and self.options.noise == "white":
                warnings.append(
                    f"The noise is correlated: in bins of {size} points the residuals are "
                    f"{excess:.1f} times white noise, so the errors are too small by about as "
                    "much. Let the noise be modelled, as it is by default."
                )
            freedom = max(white.points - len(white.sigma), 1)
            ratio = (white.chi_squared or 0) / freedom
            if self.options.error_scale and ratio > 1.1 + 4 * math.sqrt(2 / freedom):
                warnings.append(
                    f"With your error scale, χ² is {ratio:,.1f} for each degree of freedom, so "
                    f"every error is about {ratio**0.5:.1f} times too small. Leave the scale out."
                )
            if open_ended := [
                n for n, error in white.sigma.items() if error is None and white.values[n]
            ]:
                grazing = "The transit grazes the star. " * (not self.found.radius_is_limited)
                warnings.append(
                    f"{grazing}The data do not constrain {', '.join(open_ended)}; fix them, "
                    "or give them priors."
                )
            self.notes += self._about(index, notes)
            self.warnings += self._about(index, warnings)
        self.notes += self.design.notes
        seen = [(s.curve.times.tobytes(), s.curve.flux.tobytes()) for s in self.design.starts]
        if len(set(seen)) < len(seen):
            self.warnings.append("Two files hold the same data, so the errors are too small.")
        if self.options.clip:
            self.notes.append(
                f"Clipped {self.found.clipped:,} outliers beyond {self.options.clip:g}σ."
            )

    def why_lost(self) -> str:
        problem, reasons = self.found.problem, []
        names = {problem.parameters[k].name for k in self.found.lost}
        t0_widths = problem.widths[problem.with_role(Role.TRANSIT_TIME)]
        if "a1" in names and t0_widths.max() * SECONDS_PER_DAY > 1:
            names.remove("a1")
            known = (
                "was fitted to these same data"
                if np.isinf(t0_widths).any()
                else "is not known well enough"
            )
            reasons.append(f"a1 looks like a shift in the transit time, which {known}")
        if (
            "b1" in names
            and problem.widths[problem.with_role(Role.IMPACT_PARAMETER, Role.INCLINATION)].any()
        ):
            names.remove("b1")
            reasons.append("b1 looks like a change in the impact parameter")
        rest = "the data cannot pin down " + ("the rest" if reasons else "so much")
        return ", and ".join(reasons + [rest] * bool(names))

    def on_orbit(self, white: Channel) -> None:
        orbit, values, sigma = self.design.orbit, white.values, white.sigma
        if orbit.loose:
            self.notes.append(
                "Not given, and so fitted, with their errors carried into the shape’s: "
                f"{', '.join(orbit.loose)}."
            )
        if not self.options.shared_t0 and 0 < orbit.given.get("t0", 0) < math.inf:
            self.notes.append(
                "Your prior on t0 ties every transit’s own time to the ephemeris. Leave it out to "
                "free them."
            )
        if orbit.carried:
            self.notes.append(
                f"The period’s error adds ±{orbit.carried * SECONDS_PER_DAY:.2g} s to t0 as it is "
                "carried. A prior on the period sets that error."
            )
        per_second = self.found.problem.transit(self.found.values).orbit.sky_speed / SECONDS_PER_DAY
        if error := sigma.get("a1"):
            self.notes.append(
                f"a1 is relative to t0 = {values['t0']:.7f} ({self._origin({'t0'}, white)}). "
                "A round "
                "planet would give this a1 if its transit came "
                f"{-values['a1'] / per_second:+z.1f} ± "
                f"{error / per_second:.1f} s after that; each second is worth {per_second:.2g}."
            )
        if sigma.get("b1"):
            self.notes.append(
                f"b1 is relative to the impact parameter b = {values['b']:.4f} "
                f"({self._origin({'b', 'inc_deg'}, white)}). A round planet would give this b1 "
                f"at b = {values['b'] - values['b1']:.4f}."
            )
        if lost := [name for name in white.term_names[1:] if sigma.get(name, 0) is None]:
            mend = (
                " Give t0, a and b from elsewhere, with priors for their errors, or compare "
                "wavelengths."
            )
            self.warnings.append(
                f"The data do not constrain {', '.join(lost)}: "
                f"{self.why_lost()}.{mend * bool(orbit.loose)}"
            )
        if orbit.given.get("t0", math.inf) < math.inf and "t0" not in self.design.starts[0].given:
            self.warnings.append(
                "The prior on t0 is centred on the catalogue’s prediction, which can be minutes "
                "out, and that would pass for a1. Give t0 as well."
            )

    def _origin(self, names: set[str], white: Channel) -> str:
        if names & white.sigma.keys():
            return "fitted along with it"
        return (
            "as you gave it, held"
            if names & self.design.starts[0].given
            else "from the catalogue, held"
        )

    def on_channels(self, channels: Sequence[Channel], resumed: int, has_common: bool) -> None:
        self.notes.append(
            "Each channel’s errors are its own. Those of the orbit and of any common noise "
            "move all "
            "channels together, and are in the limb spectra’s joint covariance."
        )
        if has_common:
            self.notes.append("The white light curve’s residuals are taken out of every channel.")
        if resumed:
            self.notes.append(f"Resumed after {resumed} channels.")
        scales = [c.error_scale for c in channels if c.error_scale and abs(c.error_scale - 1) > 0.1]
        if scales and self.options.error_scale is None:
            self.notes.append(
                f"The errors of {len(scales)} channels disagree with their scatter, and are "
                f"multiplied by about {np.median(scales):.3g}."
            )
        if estimated := sum(c.error_scale is None and not c.failure for c in channels):
            self.notes.append(f"{estimated} channels have no errors, so their scatter is used.")
        if failed := [channel for channel in channels if channel.failure]:
            self.warnings.append(
                f"{len(failed)} of {len(channels)} channels failed and are flagged; the first, at "
                f"{failed[0].wavelength_um:.4g} µm: {failed[0].failure}"
            )
