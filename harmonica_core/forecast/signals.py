"""Shapes that physics predicts."""

import math
from dataclasses import dataclass, fields
from typing import TypeAlias

from .._support.checks import within
from ..atmosphere.scale_height import earth_radii, is_rocky, scale_height
from ..catalogue.targets import Target


def _require_within(signal: "Signal", **ranges: tuple[float, float]) -> None:
    for field in fields(signal):
        value = within(field.name, getattr(signal, field.name), *ranges[field.name])
        object.__setattr__(signal, field.name, value)


@dataclass(frozen=True)
class LimbContrast:
    """An evening limb that is hotter than the morning limb, or has higher cloud tops.

    Pass it to `forecast` as `signal`. In the single band it gives a1 = −(N·ΔT/T + D)·H/2, where T
    is the planet's equilibrium temperature and H is its scale height in stellar radii.

    If `forecast` has no `atmosphere`, this sets the limb spectra too. The limbs are then at
    T − ΔT/2 and T + ΔT/2. They are clear if D is 0; otherwise the lower cloud top is at 10 mbar.
    If both ΔT and D are 0, the spectra keep the default atmosphere.

    Args:
        delta_t_k: ΔT, the evening temperature minus the morning's, in kelvin. The default is 0.
        scale_heights: N, the height at which the single band sees the atmosphere, in scale
            heights above the level where the limbs have the same radius. The default is 5.
        cloud_offset: D, the height of the evening cloud top minus the morning's, in scale
            heights. The default is 0.
        molecular_weight: The atmosphere's mean molecular weight, in atomic mass units. The
            default, 2.3, is that of hydrogen and helium.

    Examples:
        >>> from harmonica_core.forecast import LimbContrast, find_planet
        >>> terms = LimbContrast(delta_t_k=200).terms(find_planet("WASP-39 b"))
        >>> round(terms["a1"], 4)
        -0.0007
    """

    delta_t_k: float = 0.0
    scale_heights: float = 5.0
    cloud_offset: float = 0.0
    molecular_weight: float = 2.3

    def __post_init__(self) -> None:
        _require_within(
            self,
            delta_t_k=(-5000, 5000),
            scale_heights=(0, 100),
            cloud_offset=(-50, 50),
            molecular_weight=(1, 200),
        )

    def __str__(self) -> str:
        return (
            f"evening {self.delta_t_k:+g} K at {self.scale_heights:g} scale heights, cloud tops "
            f"{self.cloud_offset:+g} scale heights, molecular weight {self.molecular_weight:g}"
        )

    def _warnings(self, target: Target) -> list[str]:
        if not (self.delta_t_k or self.cloud_offset):
            return ["The limbs differ in neither temperature nor cloud, so one band has no signal."]
        if is_rocky(target) and self.molecular_weight < 4:
            return [
                f"At {earth_radii(target):.1f} Earth radii the planet is probably rocky, but the "
                "signal assumes a hydrogen atmosphere; raise the molecular weight."
            ]
        return []

    def terms(self, target: Target) -> dict[str, float]:
        """Give the term of the transmission string that this contrast makes on a planet.

        Args:
            target: The planet, as from `find_planet`.

        Returns:
            A dictionary with the one key "a1", in stellar radii. The value is negative when the
            evening limb is the larger.

        Raises:
            ValueError: If the planet's mass, temperature or size is not known, or if one limb
                would be at or below absolute zero.
        """
        temperature = target["teq_k"]
        if abs(self.delta_t_k) >= 2 * temperature:
            raise ValueError(
                f"delta_t_k is {self.delta_t_k:g}, which would put one limb of {target.name}, at "
                f"{temperature:.0f} K, below absolute zero; lower it."
            )
        height = scale_height(target, temperature, self.molecular_weight)
        difference = self.scale_heights * self.delta_t_k / temperature + self.cloud_offset
        return {"a1": -difference * height / 2}


@dataclass(frozen=True)
class Oblateness:
    """A planet that is flattened at its poles, as by its spin.

    Pass it to `forecast` as `signal`. It gives a2 + i·b2 = (a0·f/2)·exp(2iψ). That is first order
    in f, so the forecast warns of a flattening above 0.15.

    Args:
        flattening: f, which is 1 − polar radius/equatorial radius as seen on the sky, from 0 to
            0.5.
        tilt_deg: ψ, the angle from the planet's direction of motion to its equator,
            anticlockwise on the sky, in degrees. The default is 0.

    Examples:
        >>> from harmonica_core.forecast import Oblateness, find_planet
        >>> round(Oblateness(0.1).terms(find_planet("WASP-39 b"))["a2"], 3)
        0.007
    """

    flattening: float
    tilt_deg: float = 0.0

    def __post_init__(self) -> None:
        _require_within(self, flattening=(0, 0.5), tilt_deg=(-360, 360))

    def __str__(self) -> str:
        return f"oblateness {self.flattening:g}, tilted by {self.tilt_deg:g}°"

    def _warnings(self, target: Target) -> list[str]:
        return ["An oblateness past 0.15 is understated by the first-order formula."] * (
            self.flattening > 0.15
        )

    def terms(self, target: Target) -> dict[str, float]:
        """Give the terms of the transmission string that this flattening makes on a planet.

        Args:
            target: The planet, as from `find_planet`.

        Returns:
            A dictionary with the keys "a2" and "b2", in stellar radii.
        """
        amplitude, angle = target["rp_rs"] * self.flattening / 2, 2 * math.radians(self.tilt_deg)
        return {"a2": amplitude * math.cos(angle), "b2": amplitude * math.sin(angle)}


Signal: TypeAlias = LimbContrast | Oblateness


def papers_shape(target: Target) -> dict[str, float]:
    """The shape that Grant & Wakeford inject, in proportion to this planet."""
    amplitude = 0.002 * target["rp_rs"] / 0.146
    return {"a1": -amplitude, "a2": amplitude}
