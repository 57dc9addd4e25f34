"""A forecast, and all that follows from it."""

import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import asdict, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._support.arrays import Array
from .._support.checks import whole_number
from .._support.executors import Progress
from ..atmosphere.limb_model import LimbModel
from ..io.light_curve import LightCurve
from .fisher import Answer, Visit, band_difference, signal_of, with_second_order
from .instruments import MODES
from .needs import Need, count_of, fewest_transits
from .noise import Noise
from .plan import MAX_TRANSITS, Plan
from .simulation import simulated_visit
from .spectra import Comparison, Spectra

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .injection import Injections

FORMAT = 1
_NOTABLE_GROWTH = 1.2
_PRIOR_MEANINGS = {
    **{"t0": "the transit time", "a": "a/R*", "b": "the impact parameter"},
    **{"inc_deg": "the inclination", "u1": "limb darkening", "u2": "limb darkening"},
}


class Forecast:
    """What an observation would measure, as `forecast` gives it.

    Print it for a summary, or start with `verdict` and `warnings`. `spectra` has the answer for
    the morning and evening spectra. The answer for a single band comes twice, as `fixed` and
    `marginalised`; quote the second.

    Attributes:
        plan: The options that `forecast` was given, checked, as attributes of the same names.
        signal: The true value of each term of the single band's shape ("a0", "a1", "b1", …), in
            stellar radii.
        fixed: The single band's errors, as an `Answer`, with all but the shape known exactly, as
            in Grant & Wakeford (2023).
        marginalised: The single band's errors, as an `Answer`, when the orbit, limb darkening and
            baseline are fitted too, within their priors.
        transit_counts: The numbers of transits, from 1 to 100, at which `plot` draws the single
            band's significance.
        plotted_range: The lowest and highest significance on those plots' axes, in sigmas.
        t0_errors_s: The errors in transit time, from 0.1 to 1,000 seconds, at which `plot` draws
            the single band's significance.
    """

    transit_counts = np.unique(np.geomspace(1, 100, 40).round())
    plotted_range = 0.1, 300
    t0_errors_s = np.geomspace(0.1, 1000, 25)

    def __init__(self, plan: Plan) -> None:
        self.plan, self.signal = plan, signal_of(plan)
        self._visit = visit = Visit(plan)
        self._terms = [visit.names.index(term) for term in self.signal]
        self._widths = {
            "fixed": {term: plan.widths[term] for term in self.signal},
            "marginalised": plan.widths,
        }
        everything = np.arange(len(visit.names))
        self._covariances = {
            case: visit.covariance(widths, plan.transits).of(everything)
            for case, widths in self._widths.items()
        }
        self.fixed, self.marginalised = (
            self._answer(covariance[np.ix_(self._terms, self._terms)])
            for covariance in self._covariances.values()
        )

    def _answer(self, covariance: Array) -> Answer:
        priors = np.array([self.plan.widths[term] for term in self.signal])
        return Answer(self.signal, with_second_order(covariance, self.signal["a0"], priors))

    @property
    def noise(self) -> Noise:
        """The detector's set-up and the noise on one integration, as a `Noise`."""
        return self.plan.noise

    @cached_property
    def _spectra_or_reason(self) -> Spectra | str | None:
        if self.plan.ppm:
            return None
        try:
            return Spectra(self.plan)
        except ValueError as error:
            if self.plan.atmosphere is not None:
                raise
            return str(error)

    @property
    def spectra(self) -> Spectra | None:
        """The morning and evening spectra and their errors, as a `Spectra`.

        It is None for another telescope (`ppm`). It is also None if the atmosphere cannot be
        modelled, as for a planet with no known mass, and `warnings` then says why. If you gave an
        `atmosphere` yourself, that raises a `ValueError` instead.
        """
        found = self._spectra_or_reason
        return found if isinstance(found, Spectra) else None

    @property
    def _leading_spectra(self) -> Spectra | None:
        return self.spectra if self.plan.spectra_lead else None

    @property
    def _leading_significance(self) -> float:
        spectra = self._leading_spectra
        return spectra.significance if spectra else self.marginalised.best

    @cached_property
    def comparison(self) -> Comparison | None:
        """How surely the data would tell the model from `versus`, as a `Comparison`.

        It is None if `forecast` was given no `versus`.
        """
        return (
            None if self.plan.versus is None else self._require_spectra().against(self.plan.versus)
        )

    def _require_spectra(self) -> Spectra:
        if not self.spectra:
            reason = self._spectra_or_reason or "They need a JWST mode."
            raise ValueError(f"There are no limb spectra. {reason}")
        return self.spectra

    @property
    def charged_h(self) -> float:
        """The hours that would be charged for all the planned transits.

        That includes JWST's overheads. For another telescope (`ppm`) it is only the visits' length.
        """
        return self.plan.transits * self.plan.charged_h

    def simulate(self, seed: int = 0) -> LightCurve:
        """Simulate one visit in every channel of the limb spectra, with noise.

        The transit is at the planet's t0, or at 0 if it has none. A visit of more than 1,500
        integrations is averaged in groups, so that it has at most that many times.

        Args:
            seed: The seed of the random noise. The default is 0.

        Returns:
            A `LightCurve` that is ready for `harmonica_core.fit.fit`. Its times are in days, and
            its flux has the shape (channels, times).

        Raises:
            ValueError: If the forecast has no limb spectra.
        """
        return simulated_visit(
            self._require_spectra()._channels, whole_number("seed", seed, 0, 2**63)
        )

    def _significance(
        self, widths: Mapping[str, float], transits: float, floor: bool = True
    ) -> float:
        """Of the best-detected term."""
        found = self._visit.covariance(widths, transits, floor)
        return self._answer(found.of(np.array(self._terms))).best

    def significance_by_transits(self, transits: Array, case: str = "marginalised") -> Array:
        """Give the single band's significance for other numbers of transits.

        Args:
            transits: The numbers of transits to try.
            case: "marginalised" (the default) or "fixed".

        Returns:
            The significance of the best-detected term for each number, in sigmas, as a flat array.
        """
        return np.array([self._significance(self._widths[case], n) for n in np.ravel(transits)])

    def significance_by_t0(self, t0_sigma_s: Array) -> Array:
        """Give the single band's marginalised significance for other errors in the transit time.

        Args:
            t0_sigma_s: The one-sigma errors to try, in seconds, as a list or a flat array.

        Returns:
            The significance of the best-detected term for each error, in sigmas, after the
            planned number of transits.
        """
        return np.array([self._with({"t0": s / 86400}, self.plan.transits) for s in t0_sigma_s])

    def _with(self, changes: Mapping[str, float], transits: int, floor: bool = True) -> float:
        return self._significance({**self.plan.widths, **changes}, transits, floor)

    def transits_for(self, sigmas: float, case: str = "marginalised") -> int | None:
        """Count the transits that a detection in the single band takes.

        Args:
            sigmas: The significance that the best-detected term must reach.
            case: "marginalised" (the default) or "fixed".

        Returns:
            The fewest transits that reach it, or None if 1,000 are too few.
        """
        return fewest_transits(partial(self._significance, self._widths[case]), sigmas)

    def needed(self, sigmas: float, case: str = "marginalised") -> Need:
        """Give the transits and hours that a detection in the single band takes.

        For the limb spectra, use `spectra.needed`.

        Args:
            sigmas: The significance that the best-detected term must reach.
            case: "marginalised" (the default) or "fixed".

        Returns:
            A `Need`. If 1,000 transits are too few, its `limit` says why, and names a prior if
            fixing that one parameter would be enough.
        """
        if transits := self.transits_for(sigmas, case):
            return Need(transits, transits * self.plan.charged_h)
        return Need(None, None, self._limit(sigmas, self._widths[case]))

    def _limit(self, sigmas: float, widths: Mapping[str, float]) -> str:
        if not any(list(self.signal.values())[1:]):
            return "the lack of a signal"
        nuisance = [name for name in self.plan.widths if name not in self.signal]
        held = dict.fromkeys(nuisance, 0.0)
        if self._with(held, MAX_TRANSITS, floor=False) < sigmas:
            return "the noise, even after 1,000 transits"
        if self._with(held, MAX_TRANSITS) < sigmas:
            return "the noise floor"
        remedies = {
            name: self._with({name: 0}, MAX_TRANSITS) for name in nuisance if widths.get(name)
        }
        best = max(remedies, key=remedies.__getitem__)
        return f"the prior on {best}" if remedies[best] >= sigmas else "the priors together"

    @property
    def correlations(self) -> tuple[list[str], Array]:
        """The names of the single band's fitted parameters, and their correlation matrix.

        These are from the marginalised answer. Parameters that are held fixed are left out.
        """
        covariance = self._covariances["marginalised"]
        free = np.flatnonzero([self.plan.widths.get(name, 0) > 0 for name in self._visit.names])
        errors = np.sqrt(np.diag(covariance))[free]
        matrix = covariance[np.ix_(free, free)] / np.outer(errors, errors)
        return [self._visit.names[k] for k in free], matrix

    @cached_property
    def bands(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """The two bands that `difference` compares, each as its two edges in µm.

        They are `band` and `second_band`, or the two halves of `band` if there is no second.
        """
        (low, high), second = self.plan.covered_band, self.plan.second_band
        if second is None:
            middle = round((low + high) / 2, 4)
            return (low, middle), (middle, high)
        if second[0] < high and low < second[1]:
            raise ValueError(
                f"The second band, {second[0]:g}–{second[1]:g} µm, overlaps the first, "
                f"{low:g}–{high:g} µm, and so shares its photons; narrow one of them."
            )
        return (low, high), second

    @cached_property
    def difference(self) -> Answer:
        """The errors on the change in each term between the two `bands`, as an `Answer`.

        The bands share one orbit, and all else is marginalised. The significance is for a signal
        that shows in only one of them. An `Oblateness` is the same in both, so it has none.
        """
        plan = self.plan
        if plan.ppm and not plan.second_band:
            plan = replace(
                plan, ppm=min(plan.ppm * math.sqrt(2), 1e6)
            )  # each half has half the light
        return band_difference(*(plan.in_band(band) for band in self.bands))

    def rank_modes(self) -> tuple[list["Forecast"], dict[str, str]]:
        """Repeat this forecast for every JWST mode, to find the best one.

        Each mode uses its whole band and its default set-up, so `band`, `second_band`, `groups`,
        `subarray`, `readout`, `ppm` and `cadence_s` are dropped. The other options are kept.

        Returns:
            A list and a dictionary. The list has a `Forecast` for each usable mode, best first by
            the significance that leads its verdict; `plan.mode` names the mode. The dictionary
            gives the reason why each other mode cannot be used, by its name.
        """
        forecasts, refused = [], {}
        cleared: dict[str, Any] = dict.fromkeys(
            ("band", "second_band", "groups", "subarray", "readout", "ppm", "cadence_s")
        )
        for mode in MODES:
            try:
                found = Forecast(replace(self.plan, mode=mode, **cleared))
                forecasts.append((-round(found._leading_significance, 1), -found.fixed.best, found))
            except ValueError as error:
                refused[mode] = str(error)
        return [row[2] for row in sorted(forecasts, key=lambda row: row[:2])], refused

    @cached_property
    def warnings(self) -> list[str]:
        """Reasons to doubt the forecast, as a list of sentences.

        Those about the set-up and the atmosphere come first, then those about the single band.
        """
        return self._plan_warnings + self._band_warnings

    @property
    def _plan_warnings(self) -> list[str]:
        found = self._spectra_or_reason
        if isinstance(found, str):
            return [*self.plan.warnings, f"There are no limb spectra. {found}"]
        is_own = found and not isinstance(self.plan.atmosphere, LimbModel)
        notes = list(found._model.notes if found and is_own else ())
        if found and not is_own:
            (low, high), (first, last) = self.plan.covered_band, found._model.wavelength_um[[0, -1]]
            if first > 1.03 * low or last < 0.97 * high:
                notes.append(
                    f"Your model covers {first:.3g}–{last:.3g} µm, so the rest of "
                    f"{low:g}–{high:g} µm is left out of the limb spectra."
                )
        return self.plan.warnings + notes

    @cached_property
    def _band_warnings(self) -> list[str]:
        sigma = self.marginalised.sigma
        lost = [term for term, error in sigma.items() if error is None]
        found = [f"{t} is unconstrained: {self._cause(t)}." for t in lost]
        if not lost:
            covariance = self._covariances["marginalised"]
            extra = self._visit.curvature_errors()
            linear = np.sqrt(np.diag(covariance))[self._terms]
            growth = {
                t: math.hypot(error, more) / error
                for t, error, more in zip(sigma, linear, extra[self._terms], strict=True)
                if error and t != "a0"  # whose error has its second-order term already
            }
            if max(growth.values(), default=0) > _NOTABLE_GROWTH:
                found.append(
                    "The model is not linear within these errors, so real fits may scatter more "
                    f"than the marginalised forecast, {max(growth, key=growth.__getitem__)} most "
                    "of all. Quote the injection check, or tighten the priors or lower the order."
                )
        return [f"In one band: {text}" if self._leading_spectra else text for text in found]

    def _cause(self, term: str) -> str:
        if term == "a0" and list(self.marginalised.sigma.values()).count(None) > 1:
            return "the depth fixes only the area, which the other unconstrained terms change"
        if self.fixed.sigma[term] is None:
            if term[0] == "b" and abs(self.plan.target["b"]) < 0.1:
                return "a central transit hides the sine terms"
            return "the data are too noisy or too few for this order, even with all else fixed"
        names, matrix = self.correlations
        others = [k for k, name in enumerate(names) if name not in self.signal]
        partner = names[max(others, key=lambda k: abs(matrix[names.index(term), k]))]
        return (
            f"it trades with {_PRIOR_MEANINGS.get(partner, partner)}; tighten the prior on "
            f"{partner}"
        )

    @property
    def setting(self) -> str:
        """What is observed, in a phrase such as "1 transit of WASP-39 b with SOSS"."""
        plan = self.plan
        means = (
            f"at {plan.ppm:.4g} ppm per {plan.cadence_s:.4g} s" if plan.ppm else f"with {plan.mode}"
        )
        return f"{count_of(plan.transits, 'transit')} of {plan.target.name} {means}"

    @property
    def verdict(self) -> str:
        """The answer in a sentence or two, with its hypothesis and any assumed values."""
        from .verdicts import verdict

        return verdict(self)

    def inject(
        self,
        draws: int = 500,
        *,
        seed: int = 0,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> "Injections":
        """Check the forecast errors, by real non-linear fits to many draws of the noise.

        Each draw is fitted in the single band, both fixed and marginalised, and in all the
        channels together if there are limb spectra. The centre of each Gaussian prior is drawn
        too, since what is known beforehand is also uncertain.

        Args:
            draws: The number of draws, from 2 to 100,000. Chance alone moves a scatter by about
                1/√(2·draws), which is 3% for the default, 500.
            seed: The seed of the random noise. The default is 0.
            executor: A `concurrent.futures.Executor` on which to run the fits. The default, None,
                uses this machine's cores.
            progress: A function that is called as `progress(done, total)` as draws finish. The
                default, None, reports nothing.

        Returns:
            The fitted values and their scatter, as `Injections`.
        """
        from .injection import inject

        return inject(self.plan, self.spectra, self._widths, draws, seed, executor, progress)

    def to_dict(self) -> dict[str, Any]:
        """Give the forecast as plain data, as `harmonica forecast --json` prints it.

        Returns:
            A dictionary that `json.dumps` accepts. It has "planet", "verdict", "warnings",
            "charged_h", "noise", "signal", "spectra", "versus" (the `comparison`), "fixed",
            "marginalised" and "difference". "assumptions" lists each input with its source, and
            "command" repeats the forecast. "format" is the version of this layout, and "version"
            is Harmonica's. An unconstrained error is None.
        """
        from .._support.version import __version__
        from .command_line import command
        from .summary import assumptions

        def answer(found: Answer, case: str | None = None) -> dict[str, Any]:
            needs = {f"{n}_sigma": asdict(self.needed(n, case)) for n in (3, 5)} if case else {}
            errors = {"sigma": found.sigma, "significance": found.significance}
            return (
                errors
                | {"string_percent": found.string_percent}
                | ({"needed": needs} if needs else {})
            )

        noise = asdict(self.noise) | {"achieved_ppm": self.noise.ppm * self.plan.factor}
        del noise["warnings"]
        return {
            "format": FORMAT,
            "version": __version__,
            "planet": self.plan.target.name,
            "verdict": self.verdict,
            "charged_h": self.charged_h,
            "spectra": self.spectra and self.spectra._as_dict(),
            "versus": self.comparison and self.comparison._as_dict(),
            "noise": noise,
            "signal": self.signal,
            "fixed": answer(self.fixed, "fixed"),
            "marginalised": answer(self.marginalised, "marginalised"),
            "difference": {"bands_um": self.bands} | answer(self.difference),
            "warnings": self.warnings,
            "assumptions": [
                dict(zip(("name", "value", "source"), row, strict=True))
                for row in assumptions(self)
            ],
            "command": command(self.plan),
        }

    def plot(self, kind: str | None = None) -> "Figure":
        """Draw the forecast.

        Args:
            kind: "spectra" draws the two limbs' spectra and their difference, with simulated
                points. "band" draws the single band's shape with its errors, the correlations,
                and the significance against transits and timing error. The default, None, draws
                the answer that leads the verdict.

        Returns:
            A Matplotlib figure.
        """
        from ..figures.forecast import forecast_figure

        return forecast_figure(self, kind)

    def __repr__(self) -> str:
        from .summary import as_text

        return as_text(self)
