"""What a fit is asked to do, checked."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from .._model.fourier import term_index, term_names
from .._support.checks import (
    choice,
    finite_array,
    flag,
    named,
    number,
    positive,
    texts,
    whole_number,
    within,
)
from .._support.constants import SECONDS_PER_DAY
from ..io import clocks
from ..io.source import Source
from ..kernels.star import COEFFICIENT_COUNT
from ..orbit import PARAMETER_NAMES

MAX_ORDER = 30
NOISE_MODELS = "auto", "white", "gp"
_ALL_TERMS = term_names(2 * MAX_ORDER + 1)


@dataclass(frozen=True)
class Options:
    """The options of `fit`, whose docstring describes each."""

    order: int | None = None
    terms: Sequence[str] | None = None
    choose_order: int | None = None
    law: str = "quadratic"
    values: Mapping[str, float] = field(default_factory=dict)
    priors: Mapping[str, float] = field(default_factory=dict)
    baseline: int = 1
    ramp: bool = False
    regressors: Sequence[str] = ()
    masks: Sequence[Sequence[float]] = ()
    clip: float | None = None
    error_scale: float | None = None
    exposure_s: float | None = None
    bins: int | None = None
    posterior: bool = False
    samples: int = 1000
    seed: int = 0
    noise: str = "auto"
    checks: bool = True
    dilution: float | None = None
    steps: Sequence[float] = ()
    spots: Sequence[Sequence[float]] = ()
    limb_darkening: Source = "auto"
    shared_shape: bool = True
    shared_t0: bool = True
    channel_posteriors: bool = False
    time_system: str | None = None

    def __post_init__(self) -> None:
        if sum(x is not None for x in (self.order, self.terms, self.choose_order)) > 1:
            raise ValueError("order, terms and choose_order each set the shape’s terms; give one.")
        limits = {
            "order": (0, MAX_ORDER),
            "choose_order": (1, 10),
            "baseline": (0, 6),
            "bins": (1, 10**6),
            "samples": (100, 10**5),
            "seed": (0, 2**32 - 1),
        }
        for name, (low, high) in limits.items():
            if getattr(self, name) is not None or name in ("baseline", "samples"):
                self._keep(name, whole_number(name, getattr(self, name), low, high))
        for name in "clip", "error_scale":
            if getattr(self, name) is not None:
                self._keep(name, positive(name, getattr(self, name)))
        for name in (
            "ramp",
            "posterior",
            "checks",
            "shared_shape",
            "shared_t0",
            "channel_posteriors",
        ):
            self._keep(name, flag(name, getattr(self, name)))
        if self.exposure_s is not None:
            self._keep("exposure_s", within("exposure_s", self.exposure_s, 0, SECONDS_PER_DAY))
        if self.time_system is not None:
            clocks.chosen(self.time_system)
        if self.error_scale is not None:
            within("error_scale", self.error_scale, 1e-12, 1e12)
        for name in "values", "priors":
            self._keep(name, named(name, getattr(self, name)))
        self._keep("noise", choice("noise", self.noise, NOISE_MODELS))
        if self.dilution is not None:
            self._keep("dilution", number("dilution", self.dilution))
            if not 0 <= self.dilution < 1:
                raise ValueError(
                    f"dilution is {self.dilution:g}; give the share of the light that is "
                    "from other "
                    "stars, from 0 (none) up to, not at, 1."
                )
        if not isinstance(self.limb_darkening, bytes | str | os.PathLike):
            raise ValueError(
                f"limb_darkening is {self.limb_darkening!r}; give auto, free, tables or a file."
            )
        self._keep("steps", finite_array("steps", self.steps).ravel().tolist())
        self._keep("law", choice("law", self.law, COEFFICIENT_COUNT))
        if self.clip is not None and self.clip < 2:
            raise ValueError(f"clip is {self.clip:g}; give 2 or more standard deviations.")
        if self.terms is not None:
            terms = re.findall(r"[^,\s]+", ",".join(texts("terms", self.terms)))
            if unknown := [term for term in terms if term not in _ALL_TERMS]:
                raise ValueError(
                    f"terms has {unknown[0]!r}; give names such as a0, a1, b1 and a2, up to order "
                    f"{MAX_ORDER}."
                )
            self._keep("terms", sorted({"a0", *terms}, key=term_index))
        for name in "masks", "spots":
            spans = finite_array(name, getattr(self, name))
            if spans.size and (
                spans.ndim != 2 or spans.shape[1] != 2 or any(spans[:, 0] >= spans[:, 1])
            ):
                raise ValueError(
                    f"{name} is {spans.tolist()}; give pairs of times, the earlier first."
                )
            self._keep(name, spans.tolist())
        self._keep(
            "regressors",
            texts("regressors", self.regressors),
        )
        darkening = [f"u{j + 1}" for j in range(COEFFICIENT_COUNT[self.law])]
        for name in {name.partition("@")[0] for name in self.values} - set(_ALL_TERMS):
            known = [*PARAMETER_NAMES, "b", "dilution", *darkening, *_ALL_TERMS[:3]]
            choice("A value’s name", name, known)
        self._keep("values", {name: number(name, value) for name, value in self.values.items()})

    def _keep(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def for_file(self, number: int, count: int) -> "Options":
        """With names such as "a1@2", which are for the second file alone, made plain or dropped."""

        def own(settings: Mapping[str, float]) -> dict[str, float]:
            found = {name: value for name, value in settings.items() if "@" not in name}
            for given in settings.keys() - found.keys():
                name, _, which = given.partition("@")
                if name in (*PARAMETER_NAMES, "b") or which not in map(str, range(1, count + 1)):
                    raise ValueError(
                        f"{given!r} names no parameter of one file; the orbit is shared, and the "
                        f"files are numbered from 1 to {count}."
                    )
                found |= {name: settings[given]} if int(which) == number else {}
            return found

        return replace(self, values=own(self.values), priors=own(self.priors))

    @property
    def shares_shape(self) -> bool:
        own = {name.partition("@")[0] for name in (*self.values, *self.priors) if "@" in name}
        return self.shared_shape and not own & set(_ALL_TERMS[1:])

    @property
    def free_terms(self) -> Sequence[str]:
        order = self.choose_order or (1 if self.order is None else self.order)
        return self.terms or term_names(2 * order + 1)

    @property
    def term_count(self) -> int:
        """Enough for every term that is fitted, given or under a prior."""
        mentioned = (
            name
            for given in (*self.free_terms, *self.values, *self.priors)
            if (name := given.partition("@")[0]) in _ALL_TERMS
        )
        return 1 + 2 * max(int(name[1:]) for name in mentioned)
