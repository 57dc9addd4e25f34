"""The steps of a fit: the white light curves, the checks, the channels and the verdict."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._support.executors import Progress
from .._support.version import __version__
from ..catalogue.targets import Target
from ..io.light_curve import LightCurve
from . import order, spectra, summarising, verdict
from .agreement import disagreements
from .checks import checks_of
from .design import Design, design_for
from .estimate import estimate
from .folding import with_likely_exposure
from .options import Options
from .remarks import Remarks
from .results import Check, Fit
from .start import Start, prepare


def starts_for(
    curves: Sequence[LightCurve], planet: Target | None, options: Options
) -> list[Start]:
    """One for each file, or for each instrument in a file."""
    parts = [part for curve in curves for part in curve._by_instrument()]
    names = [part.name for part in parts]

    def covers(part: LightCurve, mask: Sequence[float]) -> bool:
        return mask[0] <= part.times[-1] and part.times[0] <= mask[1]

    starts = []
    for index, part in enumerate(parts):
        if names.count(part.name) > 1:
            part = replace(part, name=f"{part.name} ({index + 1})")
        masks = [
            mask
            for mask in options.masks
            if covers(part, mask) or not (index or any(covers(other, mask) for other in parts))
        ]
        own = options.for_file(index + 1, len(parts))
        part = _with_numbered_regressors(part, options.regressors)
        starts.append(prepare(part, planet, replace(own, masks=masks)))
    return starts


def _with_numbered_regressors(curve: LightCurve, wanted: Sequence[str]) -> LightCurve:
    """With each regressor that is asked for by its column's number also under that number."""
    names = {str(number): name for name, number in curve.header.get("COLUMNS", {}).items()}
    found = {
        number: curve.regressors[name]
        for number in wanted
        if (name := names.get(number, f"column {number}")) in curve.regressors
    }
    return replace(curve, regressors={**found, **curve.regressors}) if found else curve


def run(
    curves: Sequence[LightCurve],
    planet: Target | None,
    options: Options,
    checkpoint: Path | None,
    executor: Executor | None,
    progress: Progress | None,
) -> Fit:
    prepared = [with_likely_exposure(s, options) for s in starts_for(curves, planet, options)]
    design = design_for(prepared, options)
    starts, data = design.starts, [start.white_flux() for start in design.starts]
    flux = np.concatenate([flux for flux, _ in data])
    error = np.concatenate([flux * np.nan if error is None else error for flux, error in data])
    found = estimate(design.template, flux, error, options, is_white=True)
    whites = [
        summarising.summarised(found, index, shift, None if waves is None else float(waves[0]))
        for index, (shift, waves) in enumerate(
            zip(design.shifts, (s.white.wavelength_um for s in starts), strict=True)
        )
    ]
    curve, remarks = summarising.curve_of(found, design.origin), Remarks(design, found, options)
    remarks.on_data(whites, curve)
    if found.chosen_order is not None:
        scores = list(found.orders)
        remarks.notes.append(
            f"BIC chooses order {order.best(scores, 'bic')} and cross-validation "
            f"{order.best(scores, 'cross_validation')}, from the terms that can be measured. "
            f"Order {found.chosen_order} is used."
        )
    remarks.on_orbit(whites[0])
    label = partial(summarising.label, found.problem)
    checks = checks_of(found, design, options, label) if options.checks else []
    remarks.warnings += verdict.doubts(found, checks)
    detections = verdict.detections(found, checks)
    sentence = verdict.white_verdict(found, checks, remarks.why_lost())
    if options.checks and (apart := disagreements(found)):
        checks += [
            Check(term, "Light curves that disagree", text, None, None, True)
            for term, text in apart.items()
        ]
        detections, sentence = [], verdict.disagreement_verdict(apart)
        remarks.warnings.append(
            "The light curves do not share one shape, so do not use the shared terms or any spots "
            "found in ingress or egress."
        )

    channels, common, variation, water = whites, None, None, None
    if any(len(start.curve.flux) > 1 for start in starts):
        channels, resumed, has_common = spectra.fit_channels(
            design, found, options, checkpoint, executor, progress
        )
        remarks.on_channels(channels, resumed, has_common)
        variation, water = (
            verdict.variation_sigma(channels),
            verdict.water_index(channels, starts[0].target),
        )
        if variation is not None:
            sentence = verdict.spectral_verdict(
                variation, water, [c for c in channels if not c.failure], sentence
            )
            if verdict.is_varied(variation, water) and "a1" not in detections:
                detections.insert(0, "a1")
        channels += [
            white for white, start in zip(whites, starts, strict=True) if len(start.curve.flux) == 1
        ]
        common = spectra.common_covariance(found, channels).tolist()
    sampled = None
    if options.posterior:
        sampled = summarising.posterior_of(found, design.origin, options, progress)
        (remarks.notes if sampled.converged else remarks.warnings).append(str(sampled))
    return Fit(
        name=", ".join(curve.name for curve in curves),
        planet=planet.name if planet else None,
        time_system=str(starts[0].system),
        settings=_settings(design, options),
        white=whites[0],
        channels=tuple(channels),
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
        orders=found.orders,
        curve=curve,
        posterior=sampled,
        version=__version__,
        verdict=sentence,
        detections=detections,
        checks=tuple(checks),
        shared=summarising.shared(found, design.origin),
        instruments={start.curve.name: white for start, white in zip(starts, whites, strict=True)},
        log_bayes_factor=verdict.log_bayes_factor(found),
        variation_sigma=variation,
        water_index=water,
        _common_covariance=common,
    )


def _settings(design: Design, options: Options) -> dict[str, Any]:
    """As JSON can hold them. The exposure is the first file's."""
    widths = {name: float(np.asarray(width).item()) for name, width in options.priors.items()}
    source = options.limb_darkening
    return asdict(options) | {
        "priors": {name: "inf" if width == math.inf else width for name, width in widths.items()},
        "exposure_s": design.starts[0].exposure_s,
        "exposure_was_given": options.exposure_s is not None,
        "limb_darkening": "a file" if isinstance(source, bytes) else Path(source).name,
    }
