"""The posterior, by emcee on the batch kernel."""

import io
import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from .._support.arrays import Array
from .._support.executors import Progress
from ..io.writing import write
from .parameters import Role
from .problem import Problem
from .shear import Shear

MAX_STEPS = 20_000
_CHUNK, _BURN_IN_TIMES, _LEAST_TIMES, _LARGEST_R_HAT = 250, 5, 50, 1.05
_KEPT_DRAWS = 4000
_LEAST_ACCEPTANCE, _LEARNING_ROUNDS = 0.15, 6
_TRIAL_STEPS, _STUCK_R_HAT, _MOST_LESSONS = 2000, 1.1, 3


@dataclass(frozen=True, eq=False)
class Posterior:
    """Samples of a fit's posterior from emcee, and how far they can be trusted.

    Print it for a sentence on whether the chains converged.

    Attributes:
        names: The names of the sampled parameters, as in `Channel.values`. With several files,
            `a0@2` is the second file's. If the noise is correlated, `ln_gp_amplitude` and
            `ln_gp_days` are the natural logarithms of its amplitude, in relative flux, and of its
            time-scale, in days.
        draws: The samples, with shape (draws, names), each in its parameter's unit. The burn-in
            is left out, and the rest are thinned and shuffled. Times are counted as t0 is.
        steps: How many steps each walker took. The sampler stops at 20,000.
        autocorrelation_steps: How many steps a walker takes to forget where it was, for the
            slowest parameter.
        effective_samples: How many independent samples the chains are worth.
        r_hat: Gelman and Rubin's R̂, for the worst parameter. It compares the spread between the
            walkers with the spread within each, and approaches 1 as they come to agree.
        acceptance: The share of proposed steps that were accepted, from 0 to 1.
        converged: Whether the chains, after the burn-in, are over 50 autocorrelation times long
            and have R̂ under 1.05.
        chains: The thinned samples in their order, with shape (walkers, draws, names). It is None
            for a saved fit that holds no chains.
    """

    names: list[str]
    draws: Array = field(repr=False)  # (draws, names), thinned, after the burn-in
    steps: int
    autocorrelation_steps: float  # the longest, over the parameters
    effective_samples: float
    r_hat: float
    acceptance: float
    converged: bool
    chains: Array | None = field(default=None, repr=False)  # (walkers, draws, names), thinned

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write the chains to a netCDF file, which `arviz.from_netcdf` opens.

        Each walker is written as one chain.

        Args:
            path: The file to write, such as "chains.nc".
            overwrite: Whether to replace a file that exists. The default is False.

        Returns:
            The path of the file.

        Raises:
            FileExistsError: If the file exists and `overwrite` is False.
        """
        import h5netcdf

        chains, content = self.draws[None] if self.chains is None else self.chains, io.BytesIO()
        with h5netcdf.File(content, "w") as file:
            group = file.create_group("posterior")
            group.attrs["format"] = 1
            for dimension, size in zip(("chain", "draw"), chains.shape, strict=False):
                group.dimensions[dimension] = size
                group.create_variable(dimension, (dimension,), data=np.arange(size))
            for name, values in zip(self.names, np.moveaxis(chains, 2, 0), strict=True):
                group.create_variable(name.replace("/", "_"), ("chain", "draw"), data=values)
        return write(path, content.getvalue(), overwrite)

    def __str__(self) -> str:
        verdict = "The chains converged" if self.converged else "The chains did NOT converge"
        return (
            f"{verdict}: {self.effective_samples:,.0f} effective samples from {self.steps:,} "
            "steps, "
            f"autocorrelation time {self.autocorrelation_steps:.0f} steps, R̂ {self.r_hat:.3f}, "
            f"acceptance {self.acceptance:.0%}."
        )


def _first_walkers(
    best: Array,
    covariance: Array,
    sizes: Array,
    score: Callable[[Array], Array],
    count: int,
    random: np.random.RandomState,
) -> Array:
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(errors, errors) * 0.999 + 0.001 * np.eye(best.size)
    offsets = random.multivariate_normal(0 * best, correlation, count) * np.minimum(
        errors, sizes / 20
    )
    for _ in range(30):
        poor = ~(score(best + offsets) > score(best[None]) - 10 * best.size - 20)
        if not poor.any():
            break
        offsets[poor] *= random.choice([-0.5, 0.5], offsets[poor].shape)  # off any bound
    return best + offsets


def split_r_hat(chain: Array) -> float:
    """Gelman and Rubin's, with each walker split in two."""
    half = len(chain) // 2
    parts = np.concatenate([chain[:half], chain[half : 2 * half]], axis=1)
    within = parts.var(axis=0, ddof=1).mean(axis=0)
    return float(
        np.sqrt(
            1 - 1 / half + parts.mean(axis=0).var(axis=0, ddof=1) / np.maximum(within, 1e-300)
        ).max()
    )


def sample(
    problem: Problem,
    values: Array,
    covariance: Array,
    *,
    origins: Array | float = 0.0,
    names: Sequence[str] | None = None,
    samples: int = 1000,
    seed: int = 0,
    progress: Progress | None = None,
) -> Posterior:
    """Run until there are enough effective samples, or MAX_STEPS have passed.

    Args:
        values, covariance: Where to start; the covariance is of the free parameters.
        origins: Added to the draws of each free parameter, to turn times back into dates.
    """
    import emcee

    free, random = problem.free, np.random.RandomState(seed)
    roles, count = [problem.parameters[k].role for k in free], max(32, 4 * free.size)
    shear: Shear | None = None

    def restored(walkers: Array) -> Array:
        flat = walkers.reshape(-1, free.size)
        return (shear.restored(flat) if shear else flat).reshape(walkers.shape)

    def score(walkers: Array) -> Array:
        return problem.log_probability(problem.filled(restored(walkers)))

    def started(walkers: Array) -> Any:
        sampler = emcee.EnsembleSampler(
            count, free.size, score, vectorize=True, moves=emcee.moves.DEMove()
        )
        state = emcee.State(
            walkers, random_state=np.random.RandomState(random.randint(2**31)).get_state()
        )
        sampler.run_mcmc(state, min(_CHUNK, MAX_STEPS), skip_initial_state_check=True)
        return sampler

    sampler = started(
        _first_walkers(values[free], covariance, problem.scales[free], score, count, random)
    )
    # It curves along the parameters that are widest for their scales. A baseline is linear.
    widths = np.sqrt(np.diag(covariance)) / problem.scales[free]
    leaders = [int(k) for k in np.argsort(-widths) if roles[k] not in (Role.BASELINE, Role.NOISE)]
    chain, lessons = restored(sampler.get_chain()), 0
    while True:
        # Walkers start close together, so a curve shows only once they have spread.
        recent = np.mean(np.diff(chain[-_CHUNK // 2 :, :, 0], axis=0) != 0)
        is_due = len(chain) >= _TRIAL_STEPS and split_r_hat(chain[len(chain) // 4 :]) > _STUCK_R_HAT
        if (
            leaders
            and lessons < _MOST_LESSONS
            and (is_due or (not shear and recent < _LEAST_ACCEPTANCE))
        ):
            history, lessons = chain[len(chain) // 4 :: 5], lessons + 1
            for _ in range(_LEARNING_ROUNDS):  # each lets them spread further along it
                known = history[len(history) // 4 :].reshape(-1, free.size)
                shear = Shear(known, leaders)
                # Walkers start afresh from places visited, so that none stays stranded.
                places = np.unique(known[len(known) // 2 :], axis=0)
                sampler = started(
                    shear.straightened(places[random.choice(len(places), count, replace=False)])
                )
                history = np.concatenate([history, restored(sampler.get_chain(thin=5))])
            chain = restored(sampler.get_chain())
        steps = sampler.iteration
        with np.errstate(all="ignore"):  # a stuck walker has no autocorrelation time
            times = emcee.autocorr.integrated_time(chain[steps // 5 :], tol=0)
        tau = float(np.nan_to_num(times, nan=steps).max().clip(1))
        kept = chain[min(int(_BURN_IN_TIMES * tau), steps // 2) :]
        effective, r_hat = len(kept) * count / tau, split_r_hat(kept)
        converged = len(kept) > _LEAST_TIMES * tau and r_hat < _LARGEST_R_HAT
        if (converged and effective >= samples) or steps >= MAX_STEPS:
            break
        if progress:
            needed = tau * (_BURN_IN_TIMES + max(_LEAST_TIMES, samples / count))
            progress(steps, int(min(max(needed, 1.1 * steps), MAX_STEPS)))
        more = min(max(_CHUNK, steps // 4), MAX_STEPS - steps)
        sampler.run_mcmc(None, more, skip_initial_state_check=True)
        chain = np.concatenate([chain, restored(sampler.get_chain(discard=steps))])
    wanted = max(_KEPT_DRAWS, 2 * samples)
    chains = kept[:: max(1, len(kept) * count // wanted)].swapaxes(0, 1)
    chains = chains + origins
    draws = random.permutation(chains.reshape(-1, free.size))[:wanted]
    acceptance, labels = (
        float(sampler.acceptance_fraction.mean()),
        list(names or problem.free_names),
    )
    return Posterior(labels, draws, steps, tau, effective, r_hat, acceptance, converged, chains)
