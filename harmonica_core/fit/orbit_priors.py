"""What is known of the orbit beforehand, and what the data must therefore find."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .._support.constants import SECONDS_PER_DAY
from ..catalogue.targets import EDITED
from ..inference.parameters import (
    ORBIT_ROLES,
    Parameter,
    Prior,
    Role,
    Scope,
    checked_priors,
    transit_parameters,
    with_priors,
)
from ..orbit import PARAMETER_NAMES
from ..transit import Transit
from .options import Options
from .start import Start
from .timing import PERIOD_ROUNDING

# Loose enough to leave good data alone, and tight enough to stop poor data running away.
_LOOSE_A_SHARE, _GUESSED_A_SHARE, _LOOSE_B = 0.5, 2.0, 0.8
LEAST_B = 0.02  # the light curve has no slope in b at zero
_USUAL_PERIOD_ERROR = 3e-6  # days, for a period whose error nobody has stated


@dataclass(frozen=True)
class OrbitPriors:
    transit: Transit  # to start from
    by_b: bool  # whether b stands in for the inclination
    given: dict[str, float]  # the user's own widths
    loose: dict[str, float]  # of the values that nobody gave, and these data must find
    carried: float  # the error, in days, that the period adds to the user's t0
    predicted_t0: float
    clock_error: float  # in days, of the least certain file

    def parameters(self, visits: Mapping[int, int], options: Options) -> list[Parameter]:
        """`visits` has each epoch's visit."""
        widths = self.loose | self.given
        if self.carried or self.clock_error:
            widths["t0"] = math.hypot(widths.get("t0", 0.0), self.carried, self.clock_error)
        found = [p for p in transit_parameters(self.transit, self.by_b) if p.role in ORBIT_ROLES]
        found = with_priors(found, widths, {"t0": self.predicted_t0})
        for index, p in enumerate(found):
            if p.name == "b" and "b" in self.loose:  # a circle cannot tell the two sides apart
                found[index] = p._replace(
                    value=max(abs(p.value), 0.1), prior=Prior(abs(p.value), _LOOSE_B, LEAST_B)
                )
            elif p.role is Role.TRANSIT_TIME and not p.prior.width:
                found[index] = p.held(self.predicted_t0)
        if options.shared_t0:
            return found
        t0, period = found[0], found[1].value
        # Only a prior of the user's ties the transits to the ephemeris.
        width = widths["t0"] if self.given.get("t0") else math.inf
        own = [
            t0._replace(
                value=t0.value + epoch * period,
                prior=Prior(t0.prior.centre + epoch * period, width),
                scope=Scope(visit),
            )
            for epoch, visit in visits.items()
        ]
        return [*own, found[1].held(), *found[2:]]


def orbit_priors(starts: Sequence[Start], moves: Sequence[float], options: Options) -> OrbitPriors:
    """`moves` take each start's times to the first one's."""
    first = starts[0]
    transit, orbit = first.transit, first.transit.orbit
    names = [*PARAMETER_NAMES, "b"]
    given = checked_priors({k: v for k, v in options.priors.items() if k in names}, names)
    known = {*first.given, *given}
    loose = {"t0": math.inf, "a": (_LOOSE_A_SHARE if first.planet else _GUESSED_A_SHARE) * orbit.a}
    if "inc_deg" not in known:
        loose["b"] = _LOOSE_B
    times = np.concatenate([start.times + move for start, move in zip(starts, moves, strict=True)])
    if np.ptp(times) > orbit.period / 2 and options.shared_t0:
        loose["period"] = math.inf
    loose = {name: width for name, width in loose.items() if name not in known}
    seen = (
        np.array([s.transit.orbit.t0 + move for s, move in zip(starts, moves, strict=True)])
        - orbit.t0
    )
    if "period" in loose and (epochs := np.rint(seen / orbit.period)).any():
        transit = transit.with_parameters(period=float(epochs @ seen / (epochs @ epochs)))
    carried = 0.0
    if first.target.origins.get("t0") == EDITED:
        carried = abs(first.epochs_carried) * _period_error(first, given)
        # Data on both sides of the user's t0 hold the period themselves.
        user_t0 = first.predicted_t0 - first.epochs_carried * orbit.period
        if (
            "period" not in loose
            and times.min() - orbit.period / 2 < user_t0 < times.max() + orbit.period / 2
        ):
            carried *= "period" in given
    by_b = "b" in given or "inc_deg" not in known
    clock_error = max(start.dating.error_s for start in starts) / SECONDS_PER_DAY
    return OrbitPriors(transit, by_b, given, loose, carried, first.predicted_t0, clock_error)


def _period_error(start: Start, given: Mapping[str, float]) -> float:
    if "period" in given:
        return min(given["period"], 1.0)
    if "period" not in start.given:
        return start.target.errors.get("period", PERIOD_ROUNDING)
    planet = start.planet
    if planet and "period" in planet.errors:  # a period far from the best known is that far out
        return max(
            planet.errors["period"], min(abs(planet["period"] - start.target["period"]), 1e-4)
        )
    return _USUAL_PERIOD_ERROR
