"""The time that APT charges for a visit. The manual's page "JWST set-ups" gives the sources."""

import math
from typing import Protocol

from .instruments import Mode

SLEW_S = 2100
NIRCAM_SET_UP_S = 694  # everything between the slew and the exposure, but target acquisition
_TARGET_ACQUISITION_S = 300
_OBSERVATORY_SHARE = 0.16
_MOST_INTEGRATIONS = 65535  # in one exposure
# Script compilation, exposure set-up, wheel moves, and the visit's clean-up.
_INSTRUMENT_S = {
    "NIRCam": (21, 69, 112, 96),
    "NIRSpec": (24, 56, 110, 215),
    "NIRISS": (18, 35, 64, 84),
    "MIRI": (22, 44, 50, 90),
}
# The rest of NIRCam's total finds the guide star and sets the subarray, as every instrument must.
_GUIDING_S = NIRCAM_SET_UP_S - sum(_INSTRUMENT_S["NIRCam"])


class Timed(Protocol):
    @property
    def cadence_s(self) -> float: ...


def charged_hours(mode: Mode, noise: Timed, visit_h: float) -> float:
    """For one visit whose exposure lasts `visit_h`, with a start window of an hour or more."""
    script, exposure, wheels, clean_up = _INSTRUMENT_S[mode.instrument.name]
    exposures = math.ceil(visit_h * 3600 / noise.cadence_s / _MOST_INTEGRATIONS)
    pointing = SLEW_S + _GUIDING_S + _TARGET_ACQUISITION_S
    overhead_s = pointing + script + exposures * exposure + wheels + clean_up
    return (visit_h + overhead_s / 3600) * (1 + _OBSERVATORY_SHARE)
