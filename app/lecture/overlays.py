"""What the live curves show besides the transit, as plain data for an export."""

import numpy as np

from harmonica_core.teaching.overlays import Overlays

from ..plots.curves import CurvesView
from ..state import Scenario


def noise_band(scenario: Scenario) -> Overlays:
    return Overlays(band_ppm=scenario.noise_ppm * scenario.band, band_label=scenario.noise_label)


def on_screen(curves: CurvesView, scenario: Scenario) -> Overlays:
    pinned = np.array([curves.pinned.data[name] for name in ("hours", "flux", "residual")], float)
    points = np.array([curves.points.data[name] for name in ("hours", "residual")], float)
    return noise_band(scenario)._replace(
        pinned=pinned if pinned.size else None,
        pinned_label=curves.pinned_label,
        points=points if points.size else None,
        unrolled=scenario.unrolled,
    )
