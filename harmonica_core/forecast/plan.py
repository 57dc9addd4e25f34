"""Everything that a forecast assumes, checked."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TypeAlias

import numpy as np

from .._model.fourier import term_names
from .._support.checks import choice, finite_array, flag, named, number, whole_number, within
from ..atmosphere import built_in
from ..atmosphere.built_in import Atmosphere
from ..atmosphere.limb_model import LimbModel
from ..catalogue import stellar
from ..catalogue.priors import default_priors, ephemeris_error
from ..catalogue.targets import EDITED, QUANTITIES, Target
from ..inference.parameters import checked_priors
from ..limb_darkening import LimbDarkening
from ..orbit import PARAMETER_NAMES, Orbit
from ..transit import Transit
from ..transmission_string import TransmissionString
from .achieved import Achieved, achieved_noise
from .instruments import Mode, find_mode
from .noise import Noise, channel_ppm, checked_band, integration_noise, mean_wavelength
from .overheads import charged_hours
from .signals import LimbContrast, Oblateness, Signal, papers_shape

MAX_ORDER = 10
MAX_TRANSITS = 1000
BASELINE = "baseline0", "baseline1"
_DARKENING_WIDTH = 0.1
_MARGIN_H = 1.25  # to settle and to schedule, as in typical flown visits
_TERM = re.compile(r"a([1-9]\d?)|b([1-9]\d?)")
Hypothesis: TypeAlias = Atmosphere | LimbModel | str
_CLOUD_DECK_BAR = 1e-2  # from which a `LimbContrast` raises one limb's clouds
_GASES = "h2o", "co2", "molecular_weight"
_RANGES = {
    "resolution": (2, 300),
    "window_h": (0.01, 1000),
    "ppm": (0.01, 1e6),
    "cadence_s": (0.01, 7200),
    "achieved_factor": (0.1, 100),
    "floor_ppm": (0, 1e5),
    "t0_sigma_s": (0, np.inf),
}


def _checked_hypothesis(name: str, given: object, **gases: float) -> Atmosphere | LimbModel:
    if isinstance(given, Atmosphere | LimbModel):
        return given
    return replace(Atmosphere(choice(name, given, built_in.PRESETS)), **gases)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Plan:
    """The checked options of one forecast. `harmonica_core.forecast.forecast` describes each."""

    planet: Target
    mode: str = "G395H"
    band: tuple[float, float] | None = None
    second_band: tuple[float, float] | None = None
    groups: int | None = None
    subarray: str | None = None
    transits: int = 1
    window_h: float | None = None
    ppm: float | None = None
    cadence_s: float | None = None
    achieved: bool = False
    achieved_factor: float | None = None
    floor_ppm: float = 0.0
    order: int | None = None
    signal: Signal | None = None
    t0_sigma_s: float | None = None
    values: Mapping[str, float] = field(default_factory=dict)
    priors: Mapping[str, float] = field(default_factory=dict)
    resolution: float = 50.0
    atmosphere: Hypothesis | None = None
    versus: Hypothesis | None = None
    readout: str | None = None

    def __post_init__(self) -> None:
        keep = partial(object.__setattr__, self)
        keep("mode", find_mode(self.mode).name)
        keep("transits", whole_number("transits", self.transits, 1, MAX_TRANSITS))
        keep("achieved", flag("achieved", self.achieved))
        keep("floor_ppm", number("floor_ppm", self.floor_ppm))
        keep("priors", named("priors", self.priors))
        for name, least, most in ("groups", 1, 65535), ("order", 0, MAX_ORDER):
            if getattr(self, name) is not None:
                keep(name, whole_number(name, getattr(self, name), least, most))
        for name, (low, high) in _RANGES.items():
            if getattr(self, name) is not None:
                keep(name, within(name, getattr(self, name), low, high))
        for name in "band", "second_band":
            if getattr(self, name) is not None:
                edges = finite_array(name, getattr(self, name))
                if edges.shape != (2,) or not 0 < edges[0] < edges[1]:
                    raise ValueError(
                        f"{name} is {edges.tolist()}; give two wavelengths in µm, the shorter "
                        "first."
                    )
                keep(name, tuple(edges.tolist()))
        if (self.ppm is None) != (self.cadence_s is None):
            raise ValueError(
                "ppm and cadence_s describe the noise together; give both, or neither."
            )
        if not isinstance(self.signal, LimbContrast | Oblateness | None):
            raise ValueError(f"signal is {self.signal!r}; give a LimbContrast or an Oblateness.")
        keep("resolution", number("resolution", self.resolution))
        for name in "atmosphere", "versus":
            if getattr(self, name) is not None:
                gases = self.gases if name == "versus" else {}
                keep(name, _checked_hypothesis(name, getattr(self, name), **gases))
                if self.ppm:
                    raise ValueError(f"Limb spectra need a JWST mode; leave out {name} or ppm.")
        if "t0" in self.priors and self.t0_sigma_s is not None:
            raise ValueError("Both t0_sigma_s and a prior on t0 are given; keep one.")
        settable = [*PARAMETER_NAMES, "u1", "u2", *term_names(2 * MAX_ORDER + 1), *QUANTITIES]
        values = named("values", self.values)
        for name, value in values.items():
            values[name] = number(choice("A value’s name", name, dict.fromkeys(settable)), value)
        keep("values", values)
        for name in "subarray", "readout":
            if not isinstance(getattr(self, name), str | None):
                raise ValueError(f"{name} is {getattr(self, name)!r}; give its name.")

    @property
    def instrument_mode(self) -> Mode:
        return find_mode(self.mode)

    @cached_property
    def target(self) -> Target:
        return self.planet.with_model_values(self.values)

    @cached_property
    def covered_band(self) -> tuple[float, float]:
        """With typed noise there is no mode to keep to; the band only sets limb darkening."""
        if self.ppm and self.band:
            return self.band
        return checked_band(self.instrument_mode, self.band, self.subarray)

    @cached_property
    def noise(self) -> Noise:
        if self.ppm and self.cadence_s:
            return Noise(self.ppm, self.cadence_s)
        mode = self.instrument_mode
        return integration_noise(
            self.target,
            mode,
            self.covered_band,
            self.groups,
            self.subarray,
            self.readout,
            visit_h=self.visit_h,
        )

    @cached_property
    def achieved_noise(self) -> Achieved:
        """A factor of the user's own multiplies all the noise alike."""
        if self.achieved_factor or self.ppm:
            return Achieved(self.achieved_factor or 1.0, 0.0)
        mode, whole_ppm = self.instrument_mode, self.noise.ppm
        if self.band:
            cuts = np.geomspace(*mode.band, 40)
            ppm = channel_ppm(self.target, mode, self.noise, np.column_stack([cuts[:-1], cuts[1:]]))
            whole_ppm = min(whole_ppm, float(np.sum(ppm**-2.0) ** -0.5))
        return achieved_noise(mode, whole_ppm)

    @property
    def factor(self) -> float:
        """Achieved noise over PandExo-equivalent, in the whole band."""
        return self.achieved_noise.factor(self.noise.ppm)

    @property
    def spectra_lead(self) -> bool:
        """Oblateness is the same at every wavelength, so the single band leads for it."""
        return not self.ppm and not (
            isinstance(self.signal, Oblateness) and self.atmosphere is None
        )

    @property
    def gases(self) -> dict[str, float]:
        """What the user chose for both limbs. A preset to compare with shares it."""
        if isinstance(self.atmosphere, Atmosphere):
            return {k: v for k, v in built_in.edits(self.atmosphere).items() if k in _GASES}
        if self.atmosphere is not None or not isinstance(self.signal, LimbContrast):
            return {}
        weight = self.signal.molecular_weight
        return {} if weight == LimbContrast.molecular_weight else {"molecular_weight": weight}

    @property
    def hypothesised(self) -> Hypothesis:
        """The atmosphere that was asked for, or else the nearest to the signal, or the default."""
        signal = self.signal
        if self.atmosphere is not None or not isinstance(signal, LimbContrast):
            return self.atmosphere or Atmosphere()
        weight = self.gases.get("molecular_weight")
        if not (signal.delta_t_k or signal.cloud_offset):
            return Atmosphere(molecular_weight=weight)
        kelvin = self.target["teq_k"]
        decks: list[float | None] = [None, None]
        if offset := signal.cloud_offset:
            decks = [
                max(_CLOUD_DECK_BAR * math.exp(min(side * offset, 0)), 1e-9) for side in (1, -1)
            ]
        limbs = kelvin - signal.delta_t_k / 2, kelvin + signal.delta_t_k / 2
        return Atmosphere("uniform", *limbs, decks[0], decks[1], molecular_weight=weight)

    def limb_model(self, hypothesis: Hypothesis) -> tuple[LimbModel, str]:
        """Its spectra for this planet, and what it supposes, as a clause."""
        given = _checked_hypothesis("The other model", hypothesis, **self.gases)
        if isinstance(given, LimbModel):
            return given, f"its limbs are as in {given.name}"
        return built_in.limb_model(given, self.target), built_in.hypothesis(given, self.target)

    @property
    def charged_h(self) -> float:
        """For one visit, with JWST's overheads unless the noise is another telescope's."""
        if self.ppm:
            return self.visit_h
        return charged_hours(self.instrument_mode, self.noise, self.visit_h)

    @property
    def is_achieved(self) -> bool:
        return self.achieved or self.achieved_factor is not None

    @cached_property
    def darkening(self) -> tuple[LimbDarkening, str]:
        if {"u1", "u2"} <= self.values.keys():
            return LimbDarkening("quadratic", [self.values["u1"], self.values["u2"]]), EDITED
        mode, teff_k = self.instrument_mode, self.target["teff_k"]
        whole = mean_wavelength(mode, mode.band, teff_k)
        band = self.covered_band
        own = (
            float(np.mean(band))
            if self.ppm and self.band
            else mean_wavelength(mode, band, teff_k, self.subarray)
        )
        # A JWST table describes a whole mode, so it serves only bands of about its colour.
        table = mode.darkening_band if abs(own / whole - 1) < 0.15 else None
        star, source = stellar.limb_darkening(self.target, own, table)
        u = [self.values.get(name, value) for name, value in zip(("u1", "u2"), star.u, strict=True)]
        return LimbDarkening("quadratic", u), source + (
            f"; partly {EDITED}" if u != list(star.u) else ""
        )

    @cached_property
    def transit(self) -> Transit:
        """With t0 = 0, and the signal as its shape."""
        given = {name: value for name, value in self.values.items() if _TERM.fullmatch(name)}
        physical = self.signal.terms(self.target) if self.signal else {}
        terms = (physical | given) or papers_shape(self.target)
        needed = max(
            (int(name[1:]) for name, value in (physical | given).items() if abs(value) > 1e-15),
            default=0,
        )
        order = max(2, needed) if self.order is None else self.order
        if needed > order:
            raise ValueError(
                f"order is {order}, but the signal has harmonic {needed}; raise the order."
            )
        terms["a0"] = self.target["rp_rs"]
        string = TransmissionString([terms.get(name, 0.0) for name in term_names(2 * order + 1)])
        return Transit(self.orbit, self.darkening[0], string)

    @property
    def orbit(self) -> Orbit:
        return self.target.orbit

    @cached_property
    def duration_h(self) -> float:
        if not (days := self.transit.contacts().duration):
            raise ValueError(
                f"{self.target.name} misses its star at b = {self.target['b']:.3g}; lower b."
            )
        return 24 * days

    @property
    def science_h(self) -> float:
        """The hours of data in each visit, centred on the transit."""
        usual = self.duration_h + 2 * max(self.duration_h / 2, 1)
        return min(self.window_h or usual, 12 * self.orbit.period)

    @property
    def visit_h(self) -> float:
        """With the usual time to settle and to schedule, unless the window is the user's."""
        return self.science_h + (0 if self.window_h else _MARGIN_H)

    @property
    def t0_width(self) -> float:
        """In days."""
        if self.t0_sigma_s is not None:
            return self.t0_sigma_s / 86400
        return float(self.priors.get("t0", self._default_priors["t0"][0]))

    @cached_property
    def _default_priors(self) -> dict[str, tuple[float, str]]:
        """Widths, and their sources."""
        return default_priors(self.target) | dict.fromkeys(
            ("u1", "u2"), (_DARKENING_WIDTH, "default")
        )

    @cached_property
    def widths(self) -> dict[str, float]:
        """The priors of the marginalised answer. A parameter that is absent is fixed."""
        terms = term_names(self.transit.string.coefficients.size)
        given = checked_priors(self.priors, [*self.transit.parameter_names, *BASELINE])
        widths = {name: width for name, (width, _) in self._default_priors.items()}
        widths["t0"] = self.t0_width
        widths |= dict.fromkeys([*terms, *BASELINE], np.inf) | given
        if "inc_deg" in given and "b" not in given:
            del widths["b"]
        else:
            widths.pop("inc_deg", None)
        return widths

    def prior_source(self, name: str) -> str:
        return self._default_priors.get(name, (0, "default"))[1]

    @property
    def warnings(self) -> list[str]:
        """Reasons to doubt the plan itself."""
        target, found = self.target, list(self.noise.warnings)
        if self.band and self.band != self.covered_band:
            low, high = self.covered_band
            found.append(f"{self.mode} covers only {low:g}–{high:g} µm of the band.")
        if self.science_h < self.duration_h:
            found.append(f"The window is shorter than the transit’s {self.duration_h:.2f} h.")
        if self.science_h < (self.window_h or 0):
            found.append(f"The window is cut to half the period, {self.science_h:.1f} h.")
        is_timed = self.t0_sigma_s is not None or "t0" in self.priors
        if ephemeris_error(self.planet) and not ephemeris_error(target) and not is_timed:
            found.append(
                "Your t0 or period has no stated error, so the transit time is taken as known to a "
                f"typical {self.t0_width * 86400:.0f} s. Give its error as t0_sigma_s."
            )
        if not self.ppm and target["teff_k"] < 3900:
            found.append("The star is an M dwarf, for which the noise model is not validated.")
        if self.ppm and self.achieved and self.achieved_factor is None:
            found.append("Your own noise is used as it is; give an achieved factor to raise it.")
        if self.signal:
            found += self.signal._warnings(target)
            if replaced := self.signal.terms(target).keys() & self.values.keys():
                found.append(f"The value given for {min(replaced)} replaces the physical signal’s.")
        return found

    def in_band(self, band: tuple[float, float]) -> "Plan":
        return replace(self, band=band, second_band=None)
