"""The noise that real visits reach: a part of each channel's own, and a part that all share.

White light curves scatter several times more than PandExo says, and narrow channels hardly more,
so most of the excess is common to the channels. The manual gives the measurements.
"""

import math
from typing import NamedTuple

from .instruments import Mode


class Excess(NamedTuple):
    """Real scatter over the PandExo-equivalent."""

    white_light: float
    narrow_channels: float


_UNMEASURED = 1.2  # for narrow channels: between NIRSpec's and NIRISS's
_BY_INSTRUMENT = {
    "NIRSpec": Excess(4.8, 1.09),
    "NIRISS": Excess(3.2, 1.3),
    "NIRCam": Excess(3.2, _UNMEASURED),
    "MIRI": Excess(1.2, _UNMEASURED),
}


class Achieved(NamedTuple):
    own: float  # times each channel's PandExo-equivalent noise
    common_ppm: float  # in each integration

    def factor(self, ppm: float) -> float:
        """For one band of this PandExo-equivalent noise."""
        return math.hypot(self.own, self.common_ppm / ppm)


def achieved_noise(mode: Mode, whole_band_ppm: float) -> Achieved:
    white, own = _BY_INSTRUMENT[mode.instrument.name]
    return Achieved(own, whole_band_ppm * math.sqrt(white**2 - own**2))
