"""Correlated noise, steps, spots and ramps: found, fitted, and marginalised over."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .._support.arrays import Array
from ..inference.alternatives import Accounts, Additions, Mixture, Neighbourhood, mixture
from ..inference.least_squares import Solution, solve
from ..inference.noise import Matern32, WhiteNoise
from ..inference.parameters import Role
from ..inference.problem import Problem
from ..inference.significance import log_bayes_factor
from .errors import LEAST_ERROR, Errors, multiplied, rescaled
from .features import LOG_CHANCE_OF_NONE, Candidates, Feature, candidates, sharpened, with_feature
from .measurable import EXPECTED_SHARE, free_harmonics
from .options import Options

_CHANCE_OF_WHITE = 0.8
_AMPLITUDES, _TIME_SCALES = 20, 10
_MOST_FEATURES, MOST_VISITS = 4, 8
# Of a feature's chance. Correlated noise makes bumps of its own, and they are paid for already.
_FAINT_SHARE, _FAINT_SHARE_IN_RED_NOISE = 0.5, 0.2
_ODDS_TO_ADOPT = 3.0


@dataclass
class Findings:
    """For one instrument."""

    features: list[Feature] = field(default_factory=list)
    noise: Matern32 | None = None
    chance_correlated: float | None = None


class Scan:
    """One instrument's data under every noise model on a grid, log-uniform in both parameters."""

    def __init__(
        self, solution: Solution, channel: int, reported: np.ndarray, options: Options
    ) -> None:
        self.solution, problem = solution, solution.problem
        own = [
            k
            for k, data in enumerate(problem.datasets)
            if data.channel == channel and data.times.size
        ]
        # A few visits tell the noise well enough, and the spots of many average out.
        self.is_whole = len(own) <= MOST_VISITS
        self.datasets = sorted(
            sorted(own, key=lambda k: -problem.datasets[k].times.size)[:MOST_VISITS]
        )
        self.near = near = Neighbourhood(solution, self.datasets, reported)
        self._radius = solution.values[problem.indices(["a0"], self.datasets[0])[0]]
        longest = max(float(np.ptp(problem.datasets[k].times)) for k in self.datasets)
        shortest = max(1.5 * float(np.median(np.diff(near.times))), longest / 2000)
        amplitudes = np.geomspace(
            0.1 * np.median(near.error), 15 * np.median(near.all_error), _AMPLITUDES
        )
        self.noises: list[Matern32 | None] = [None]
        for days in np.geomspace(shortest, max(longest / 2, 2 * shortest), _TIME_SCALES).tolist():
            self.noises += [Matern32(amplitude, days) for amplitude in amplitudes.tolist()]
        self.accounts: Accounts = near.under(self.noises, rescales=options.error_scale is None)
        white = _CHANCE_OF_WHITE if options.noise == "auto" else 1e-300
        priors = np.append(
            white, np.full(len(self.noises) - 1, (1 - white) / (len(self.noises) - 1))
        )
        self.log_weights = self.accounts.log_evidence + np.log(priors)
        if options.noise == "gp":
            self.log_weights[0] = -np.inf
        self.log_weights -= np.logaddexp.reduce(self.log_weights)
        self.chance_correlated = 1 - math.exp(self.log_weights[0])
        self.best_correlated = 1 + int(self.log_weights[1:].argmax())
        self.best = self.best_correlated if self.chance_correlated > 0.5 else 0

    def candidates(self) -> Candidates:
        return candidates(
            self.solution.problem, self.solution.values, self.datasets, self.near.times
        )

    def additions(self, found: Candidates, noise: int, zeroed: Sequence[int] = ()) -> Additions:
        """Heights are expected of a few times the noise, or of a few per cent of the depth."""
        scale = float(self.accounts.scale[noise])
        height = max(2 * scale * float(np.median(self.near.all_error)), 0.02 * self._radius**2)
        return self.near.with_each(found.columns, height, self.noises[noise], scale, zeroed)

    def in_place_of(self, terms: list[int], possible: Candidates) -> tuple[float, int, Additions]:
        """The log odds of some feature in place of these harmonics, the best one, and them all."""
        without, moves = self.additions(possible, self.best, terms), self.near.moves(terms)
        values = self.solution.values[terms] + moves @ self.accounts.means[self.best]
        covariance = moves @ self.accounts.covariances[self.best] @ moves.T
        for_terms = log_bayes_factor(values, covariance, EXPECTED_SHARE * self._radius)
        scores = without.log_odds + possible.log_priors - LOG_CHANCE_OF_NONE
        return float(np.logaddexp.reduce(scores)) - max(for_terms, 0), int(scores.argmax()), without

    def corrections(self, with_features: bool, found_steps: int) -> Iterator[tuple[Mixture, bool]]:
        """What each doubt adds to the mean and the covariance, and if that holds for baselines."""
        noise = mixture(self.log_weights, self.accounts.means, self.accounts.covariances)
        yield Mixture(noise.mean, noise.covariance - np.eye(noise.mean.size)), True
        if not (with_features and self.is_whole and (possible := self.candidates()).features):
            return
        # One more feature, too faint or too doubtful to be adopted.
        additions = self.additions(possible, self.best)
        share = _FAINT_SHARE_IN_RED_NOISE if self.best else _FAINT_SHARE
        more, base = (
            additions.mixed(possible.log_priors + math.log(share), LOG_CHANCE_OF_NONE),
            additions.base,
        )
        yield Mixture(more.mean - base.mean, more.covariance - base.covariance), False
        for step in self._steps(found_steps):  # each might be somewhere else altogether
            moved = self.additions(possible, self.best, [step]).mixed(
                possible.log_priors, LOG_CHANCE_OF_NONE
            )
            strengths, axes = np.linalg.eigh(moved.covariance - base.covariance)
            yield Mixture(moved.mean - base.mean, axes * strengths.clip(0) @ axes.T), False

    def _steps(self, count: int) -> list[int]:
        """The last of them. Any that the user placed come before those that were found."""
        problem = self.solution.problem
        own = (k for k in problem.with_role(Role.BASELINE) if self.near.moves(k).any())
        steps = [k for k in own if problem.parameters[k].name.startswith("step")]
        return steps[len(steps) - count :]

    def next_feature(self) -> tuple[Feature, int] | None:
        """One that is worth adopting, and the noise that goes with it.

        A feature that is left out passes for correlated noise, so quieter noise is tried too.
        """
        if not self.is_whole or not (possible := self.candidates()).features:
            return None
        gp, count = self.best_correlated, self.near.all_times.size
        quieter = gp - min(3, (gp - 1) % _AMPLITUDES)
        volume = np.logaddexp.reduce(self.log_weights[1:]) - self.log_weights[gp]
        best, best_score = None, math.log(_ODDS_TO_ADOPT) + LOG_CHANCE_OF_NONE
        for noise in {0, gp, quieter} if self.chance_correlated > 0.05 else {0}:
            found = self.additions(possible, noise)
            # The level of the noise falls once the feature is taken out of it.
            share = np.minimum(found.gain / count, 1 - 1e-12)
            scores = found.log_odds + possible.log_priors - count / 2 * (np.log1p(-share) + share)
            score = np.logaddexp.reduce(scores) + self.log_weights[noise] + volume * bool(noise)
            if score > best_score:
                index = int(scores.argmax())
                feature = possible.features[index]._replace(height=float(found.heights[index]))
                best, best_score = (feature, noise), score
        terms = [k for k in free_harmonics(self.solution.problem) if self.near.moves(k).any()]
        if best is None and terms:  # the harmonics may have swallowed one
            log_odds, index, found = self.in_place_of(terms, possible)
            if log_odds > 0:
                best = (
                    possible.features[index]._replace(height=float(found.heights[index])),
                    self.best,
                )
        if best is None:
            return None
        return sharpened(
            best[0], self.near.all_times, self.near.residuals, self.near.all_error
        ), best[1]

    def adopting(self, problem: Problem, channel: int, noise: int, errors: Errors) -> Problem:
        scale, model = float(self.accounts.scale[noise]), self.noises[noise]
        own = replace(model, amplitude=model.amplitude * scale) if model else WhiteNoise()
        models = [
            own if data.channel == channel else old
            for data, old in zip(problem.datasets, problem.noise, strict=True)
        ]
        return replace(multiplied(problem, channel, scale, errors), noise=models)


def is_noiseless(problem: Problem, channel: int) -> bool:
    return bool(np.median(problem.error[problem.channels == channel]) < 100 * LEAST_ERROR)


def with_systematics(
    solution: Solution, errors: dict[int, Errors], options: Options, searches: bool
) -> tuple[Solution, dict[int, Findings]]:
    """The best fit under each instrument's most probable noise, with any features that are sure."""
    findings = {channel: Findings() for channel in errors}
    for channel, found in findings.items():
        if options.noise == "white" or is_noiseless(solution.problem, channel):
            continue
        while True:
            scan = Scan(solution, channel, np.empty(0, int), options)
            is_open = searches and len(found.features) < _MOST_FEATURES
            feature, noise = (is_open and scan.next_feature()) or (None, scan.best)
            if feature or noise or scan.near.noise:
                problem = scan.adopting(
                    solution.problem.at(solution.values), channel, noise, errors[channel]
                )
                solution = solve(with_feature(problem, channel, feature) if feature else problem)
            if not feature:
                break
            found.features.append(feature)
        model = solution.problem.noise[scan.datasets[0]]
        found.noise = model if isinstance(model, Matern32) else None
        found.chance_correlated = scan.chance_correlated
        if not found.noise and options.error_scale is None:
            solution = rescaled(solution, errors, [channel])
    return solution, findings


def marginalised(
    solution: Solution,
    reported: np.ndarray,
    findings: dict[int, Findings],
    options: Options,
    searches: bool,
) -> tuple[Array, Array]:
    """The mean shift of the reported parameters from the best fit, and their covariance."""
    shift, covariance = np.zeros(reported.size), solution.covariance.of(reported)
    is_baseline = np.isin(reported, solution.problem.with_role(Role.BASELINE))
    for channel, found in findings.items():
        if options.noise != "white" and not is_noiseless(solution.problem, channel):
            scan = Scan(solution, channel, reported, options)
            steps = sum(feature.kind == "step" for feature in found.features)
            for (mean, spread), is_for_all in scan.corrections(searches, steps):
                moves = scan.near.to_parameters * (is_for_all | ~is_baseline)[:, None]
                shift += moves @ mean
                covariance += moves @ spread @ moves.T
    return shift, covariance
