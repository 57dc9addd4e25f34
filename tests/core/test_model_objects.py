import copy
import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from support import area, models

import harmonica_core as hc

String = hc.TransmissionString
MODEL = models.transit()
STAR = hc.LimbDarkening("uniform")


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: hc.Orbit(4, 11, ecc=1), r"ecc is 1; give"),
        (lambda: hc.Orbit(4, 11, ecc=-0.1), r"ecc is -0.1; give"),
        (lambda: hc.Orbit(4, 3, ecc=0.7), r"periastron inside the star.*raise a above 3.333"),
        (lambda: hc.Orbit(0, 11), r"period is 0; give"),
        (lambda: hc.Orbit(4, 11, 200), r"inc_deg is 200; give"),
        (lambda: hc.Orbit(4, np.nan), r"a is nan; give a finite"),
        (lambda: hc.Orbit(4, "11"), r"a is '11'; give"),
        (lambda: hc.Orbit(4, [11, 12]), r"a is \[11, 12\]; give a single"),
        (lambda: hc.Orbit.from_impact_parameter(4, 11, 12), r"b is 12.*lower b"),
        (lambda: hc.LimbDarkening("quadratc", [0, 0]), r"law is 'quadratc'.*mean 'quadratic'"),
        (lambda: hc.LimbDarkening("linear", [0.1, 0.2]), r"u is \[0.1, 0.2\].*takes 1 coeff"),
        (lambda: hc.LimbDarkening("linear", [np.inf]), r"u\[0\] is inf"),
        (lambda: hc.LimbDarkening("linear", [3]), r"no light"),
        (lambda: hc.LimbDarkening("power-2", [0.5, -1]), r"u2 is -1"),
        (lambda: String([0.1, 0.2]), r"radius of -0.1 at θ = 180°.*raise a0"),
        (lambda: String([-0.1]), r"radius of -0.1"),
        (lambda: String([0, 0, 0]), r"radius of 0"),
        (lambda: String([[0.1, 0], [0.1, 0.2]]), r"in row 1"),
        (lambda: String([]), r"at least a0"),
        (lambda: String([[0.1], [0.1, 0]]), r"rows of equal length"),
        (lambda: String([0.1 + 1j]), r"real numbers"),
        (lambda: String([0.1, np.nan]), r"coefficients\[1\] is nan"),
        (lambda: String([0.1] + [0] * 201), r"at most 201"),
        (lambda: String.from_ellipse(0.1, 1), r"oblateness is 1"),
        (lambda: String.from_outline([0, 1], [0.1, 0.1], order=2), r"lower the order"),
        (lambda: hc.Transit(MODEL.orbit, STAR, [0.1]), r"string is \[0.1\]; give a Trans"),
        (lambda: hc.Transit(hc.Orbit(1, 1.05), STAR, String(0.1)), r"hit the star.*above 1.1"),
        (lambda: models.transit(String.between([0.1], [0.2]), b=1.15), r"misses the star"),
        (lambda: MODEL.flux([0, np.nan]), r"times\[1\] is nan"),
        (lambda: MODEL.flux(None), r"times is None"),
        (lambda: MODEL.flux(np.ma.array([0, 1], mask=[0, 1])), r"times has 1 masked"),
        (lambda: MODEL.flux(0, exposure_s=-1), r"exposure_s is -1"),
        (lambda: MODEL.flux(0, tolerance=0), r"tolerance is 0"),
        (lambda: MODEL.with_parameters(a3=0), r"parameter is 'a3'"),
        (lambda: models.transit([[0.1], [0.1]]).flux([0, 1, 2]), r"3 values.*2 rows"),
        (lambda: models.transit([[0.1], [0.1]]).contacts(), r"row for each time"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_positivity_is_judged_on_the_true_minimum():
    terms = np.array([0.03, 0.02, -0.04, 0.01, 0.0, 0.025])
    dip = -area.radius([0, *terms], np.linspace(0, 2 * np.pi, 2_000_001)).min()
    assert String([dip + 1e-9, *terms]).order == 3
    with pytest.raises(ValueError, match="positive all round"):
        String([dip - 1e-9, *terms])


@pytest.mark.parametrize("string", [String([0.1, 0.01]), String.between([0.1], [0.11, 0.01])])
def test_immutable_hashable_and_picklable(string):
    model = models.transit(string)
    twin = copy.deepcopy(model)  # goes through the pickle protocol
    assert twin == model and hash(twin) == hash(model) and twin.flux(0.05) == model.flux(0.05)
    with pytest.raises(dataclasses.FrozenInstanceError):
        twin.orbit.a = 3
    with pytest.raises(ValueError, match="read-only"):
        twin.string.coefficients[0] = 1


def test_a_string_keeps_its_own_copy():
    terms = np.array([0.1, 0.0])
    string = String(terms)
    terms[0] = -1
    assert string.coefficients[0] == 0.1


def test_impact_parameter_and_speed():
    orbit = hc.Orbit.from_impact_parameter(4, 11, 0.6, ecc=0.4, omega_deg=10)
    assert orbit.impact_parameter == pytest.approx(0.6)
    assert area.place(orbit, 0)[0] == pytest.approx(-0.6j)
    assert area.place(orbit, 1e-7)[0].real / 1e-7 == pytest.approx(orbit.sky_speed, rel=1e-5)


@pytest.mark.parametrize("law, u", models.COEFFICIENTS.items())
def test_intensity(law, u):
    mu = np.linspace(0, 1, 11)
    assert hc.LimbDarkening(law, u).intensity(mu) == pytest.approx(area.INTENSITY[law](mu, u))


def test_from_outline():
    theta = np.random.default_rng(0).uniform(0, 2 * np.pi, 30)
    string = String.from_outline(theta, area.radius(models.FIVE_TERMS, theta), order=2)
    assert string.coefficients == pytest.approx(models.FIVE_TERMS, abs=1e-14)


def test_from_ellipse():
    string = String.from_ellipse(0.1, 0.3, 25)
    assert string.radius(np.radians([25, 115])) == pytest.approx([0.1, 0.07], abs=1e-13, rel=0)
    assert string.area == pytest.approx(np.pi * 0.1 * 0.07, rel=1e-12)


def test_limb_depths():
    string = String([0.15, -0.01, 0.004, 0.003, 0.002, 0.005])
    theta = (np.arange(100000) + 0.5) / 100000 * np.pi - np.pi / 2
    halves = [np.mean(area.radius(string.coefficients, theta + t) ** 2) / 2 for t in (0, np.pi)]
    assert string.limb_depths("half-area") == pytest.approx(halves, rel=1e-9)
    assert string.limb_depths("equator") == pytest.approx([0.148**2, 0.158**2])
    discs = String.from_morning_evening(0.14, 0.15).limb_depths("half-disc")
    assert discs == pytest.approx([0.14**2 / 2, 0.15**2 / 2])


def test_import_is_light():
    heavy = [
        "panel",
        "bokeh",
        "holoviews",
        "matplotlib",
        "pandas",
        "astropy",
        "jax",
        "scipy.optimize",
    ]
    code = f"import sys, harmonica_core; print([m for m in {heavy} if m in sys.modules])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"


@pytest.mark.parametrize("name, words", [("a9", "has no term a9"), ("b", "from_impact_parameter")])
def test_a_missing_parameter_is_not_taken_for_a_misspelling(name, words):
    with pytest.raises(ValueError, match=words):
        models.transit().with_parameters(**{name: 0.001})
    with pytest.raises(ValueError, match=words):
        models.transit().flux_batch([0.0], [[0.001]], names=[name])
