import numpy as np
import pytest
from support import models

from harmonica_core import HarmonicaTransit


def configured(case, **nodes):
    model = HarmonicaTransit(np.array(case["times"]), **nodes)
    model.set_orbit(**case["orbit"])
    model.set_stellar_limb_darkening(np.array(case["u"]), limb_dark_law=case["law"])
    model.set_planet_transmission_string(np.array(case["r"]))
    return model


@pytest.mark.parametrize(
    "case", [models.CASES[k] for k in (1, 11, 24, 29)], ids=lambda c: c["name"]
)
@pytest.mark.parametrize("nodes", [{}, {"pnl_c": 500, "pnl_e": 500}])
def test_known_light_curves(case, nodes):
    model = configured(case, **nodes)
    assert np.abs(model.get_transit_light_curve() - case["flux"]).max() < 1e-13
    assert np.abs(model.get_precision_estimate()).max() < 1e-13


def test_a_string_for_each_time_gives_a_row_of_radii():
    radii = configured(models.CASES[29]).get_planet_transmission_string(np.array([0, np.pi]))
    assert radii.shape == (41, 2) and radii[0] == pytest.approx([0.1, 0.14])


@pytest.mark.parametrize(
    "call, message",
    [
        (lambda m: m.set_orbit(0, 4, 11, 88), "inc is 88; give radians"),
        (lambda m: m.set_orbit(0, 4, 11), "inc is None"),
        (lambda m: m.set_stellar_limb_darkening([0.1] * 4, "non-liner"), "mean 'non-linear'"),
        (lambda m: m.set_planet_transmission_string([-0.1]), "positive all round"),
        (lambda m: m.get_transit_light_curve(), "call set_orbit"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(HarmonicaTransit([0.0]))
