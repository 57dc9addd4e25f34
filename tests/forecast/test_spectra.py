import numpy as np
import pytest
from scipy import stats

import harmonica_core as hc
from harmonica_core import forecast as hf
from harmonica_core.atmosphere.limb_model import LimbModel
from harmonica_core.fit import fit
from harmonica_core.forecast import report
from harmonica_core.forecast.needs import fewest_transits
from harmonica_core.forecast.spectra import Spectra
from harmonica_core.inference.significance import sigmas_of


def soss(**options):
    return hf.forecast("WASP-39 b", **{"mode": "SOSS", "resolution": 12} | options)


@pytest.mark.parametrize(
    "planet, published", [("WASP-39 b", 0.31), ("WASP-94 A b", 0.34), ("WASP-17 b", 0.25)]
)
def test_the_planets_that_jwst_has_measured(planet, published):
    """The errors of Fu et al. (2025), from one SOSS transit each."""
    found = hf.forecast(planet, mode="SOSS")
    assert found.spectra.water_index.sigma == pytest.approx(published, rel=0.25)
    assert found.spectra.water_index.value > 5 * found.spectra.water_index.sigma
    assert found.spectra.significance > 5
    assert (
        "if its mornings are cloudy and its evenings clear, one transit shows it" in found.verdict
    )


@pytest.mark.parametrize("achieved", [False, True])
def test_the_covariance_is_that_of_dense_algebra_on_numerical_derivatives(achieved):
    found = hf.forecast("WASP-39 b", resolution=5, transits=2, t0_sigma_s=3, achieved=achieved)
    spectra, plan = found.spectra, found.plan
    channels, count = spectra._channels, spectra.wavelength_um.size
    times = channels.problem.datasets[0].times
    assert np.diff(times) * 86400 == pytest.approx(found.noise.cadence_s)

    def flux(x):
        t0, a, b = x[:3]
        orbit, rows = hc.Orbit.from_impact_parameter(plan.orbit.period, a, b, t0), []
        for morning, evening, u1, u2, level, slope in x[3:].reshape(count, 6):
            string = hc.TransmissionString.from_morning_evening(
                *np.sqrt([2e-6 * morning, 2e-6 * evening]), order=1
            )
            transit = hc.Transit(orbit, hc.LimbDarkening("quadratic", [u1, u2]), string)
            rows.append(transit.flux(times, found.noise.cadence_s, 1e-13) * (level + slope * times))
        return np.concatenate(rows)

    problem = channels.problem
    own = [
        [
            spectra.morning_ppm[k],
            spectra.evening_ppm[k],
            *problem.initial[problem.indices(["u1", "u2"], k)],
            1,
            0,
        ]
        for k in range(count)
    ]
    truth = np.append([0, plan.orbit.a, plan.orbit.impact_parameter], own)
    steps = np.diag([1e-7, 1e-5, 1e-5] + [0.1, 0.1, 1e-4, 1e-4, 1e-4, 1e-4] * count)
    slopes = np.column_stack([(flux(truth + s) - flux(truth - s)) / (2 * s.sum()) for s in steps])
    widths = [plan.widths[k] for k in ("t0", "a", "b")] + [
        np.inf,
        np.inf,
        0.1,
        0.1,
        np.inf,
        np.inf,
    ] * count
    weighted = slopes.T * np.repeat(2e12 / channels.ppm**2, times.size)
    expected = np.linalg.inv(weighted @ slopes + np.diag(np.array(widths) ** -2.0))
    shared = (expected @ weighted).reshape(truth.size, count, -1).sum(axis=1)
    expected += shared @ shared.T * (1e-6 * channels.common_ppm) ** 2 / 2
    limbs = 3 + np.add.outer(6 * np.arange(count), [0, 1]).ravel()
    expected = expected[np.ix_(limbs, limbs)]
    assert (channels.common_ppm > 0) == achieved
    np.testing.assert_allclose(spectra.covariance, expected, atol=3e-3 * expected.max())
    contrast = np.kron(np.eye(count), [-1, 1])
    inverse = np.linalg.inv(contrast @ expected @ contrast.T)
    chi_squared = spectra.difference_ppm @ inverse @ spectra.difference_ppm
    assert spectra.significance == pytest.approx(chi_squared**0.5, rel=0.03)


def test_only_the_mean_depends_on_the_timing():
    tight, loose = (soss(t0_sigma_s=seconds).spectra for seconds in (10, 100))
    assert loose.offset_sigma_ppm > 3 * tight.offset_sigma_ppm
    assert loose.water_index.sigma == pytest.approx(tight.water_index.sigma, rel=0.02)
    assert loose.significance == pytest.approx(tight.significance, rel=0.02)
    assert loose.difference_sigma_ppm == pytest.approx(tight.difference_sigma_ppm)
    enough = soss(t0_sigma_s=tight.timing_needed_s).spectra
    mean = np.average(enough.difference_ppm, weights=enough.difference_sigma_ppm**-2)
    assert abs(mean) / enough.offset_sigma_ppm == pytest.approx(3, rel=0.01)
    assert (tight.morning_ppm + tight.evening_ppm).mean() == pytest.approx(0.146**2 * 1e6, rel=0.03)


def test_achieved_noise_costs_white_light_much_and_the_spectra_little():
    ideal, real = soss(), soss(achieved=True)
    assert real.fixed.sigma["a1"] / ideal.fixed.sigma["a1"] == pytest.approx(3.2, rel=0.01)
    assert ideal.spectra.significance / real.spectra.significance == pytest.approx(1.3, rel=0.03)
    assert soss(achieved=True, band=(1.4, 1.42)).plan.factor < 1.5
    scaled = soss(achieved_factor=2).spectra.water_index.sigma
    assert scaled == pytest.approx(2 * ideal.spectra.water_index.sigma, rel=0.02)


@pytest.mark.slow
def test_injections_scatter_as_forecast():
    check = soss(achieved=True).inject(200).spectra
    assert [check.channels, check.signal, check.water_index] == pytest.approx([1] * 3, rel=0.15)
    assert check.failures == 0


def test_what_a_detection_takes():
    options = {"atmosphere": "temperature", "mode": "G395H"}
    found = soss(**options)
    for blind, name in (False, "significance"), (True, "blind_significance"):
        need = found.spectra.needed(5, blind)
        before, after = (soss(transits=need.transits - k, **options) for k in (1, 0))
        assert getattr(before.spectra, name) < 5 <= getattr(after.spectra, name)
        assert need.hours == pytest.approx(after.charged_h)
    assert soss(floor_ppm=2000, **options).spectra.needed(5).limit == "the noise floor"
    none = soss(atmosphere="uniform")
    assert none.spectra.significance == 0 and "are alike" in none.verdict


@pytest.mark.parametrize("power, answer", [(0.5, 1), (0.5, 37), (0.1, 1000), (2, 400), (0.5, 1001)])
def test_the_search_for_the_fewest_transits(power, answer):
    found = fewest_transits(lambda n: 3 * (n / (answer - 0.5)) ** power, 3)
    assert found == (answer if answer <= 1000 else None)


def test_chi_squared_as_sigmas():
    assert [sigmas_of(9, 1), sigmas_of(2500, 1)] == pytest.approx([3, 50], rel=1e-4)
    assert sigmas_of(120, 50) == pytest.approx(stats.norm.isf(stats.chi2.sf(120, 50) / 2))


def test_model_against_model():
    spectra = soss().spectra
    assert spectra.against("cloudy-morning").needed(3).limit == "the models being the same"
    model = spectra._model
    larger = LimbModel(
        model.wavelength_um, model.angles_deg, model.radii * 1.0001 + 0.002, "larger"
    )
    assert spectra.against(larger).significance < 0.2  # no one knows the planet's radius that well
    # The same sum of the limbs and no difference: only evening − morning tells them apart.
    level = LimbModel(
        model.wavelength_um, model.angles_deg, np.tile(model.radii.mean(0), (2, 1)), ""
    )
    assert spectra.against(level).significance == pytest.approx(spectra.significance, rel=0.05)
    assert "tells the two apart" in repr(soss(versus="temperature"))


def test_which_answer_leads():
    assert hf.forecast("wasp39b", signal=hf.Oblateness(0.1)).verdict.startswith("1 transit of")
    assert hf.forecast("wasp39b", ppm=100, cadence_s=60).to_dict()["spectra"] is None
    warm = soss(signal=hf.LimbContrast(300, cloud_offset=-2))
    assert (
        warm.spectra.hypothesis
        == "its mornings are cloudy and its evenings less so, and its evenings are 300 K hotter"
    )
    ranked, _ = soss(resolution=5).rank_modes()
    scores = [round(found.spectra.significance, 1) for found in ranked]
    assert scores == sorted(scores, reverse=True)


def test_the_surveys_short_cut_is_close():
    plan = soss(resolution=50).plan
    assert Spectra(plan, stride=8).significance == pytest.approx(
        Spectra(plan).significance, rel=0.01
    )


def test_a_simulated_visit_fits_as_forecast():
    found = soss()
    orbit = {name: found.plan.target[name] for name in ("t0", "period", "a", "b")}
    fitted = fit(found.simulate(seed=1), "wasp39b", terms="a0,a1", values=orbit)
    limbs = fitted.limb_spectra("half-disc")
    pulls = (
        1e6 * np.diff(limbs.depths)[:, 0] - found.spectra.difference_ppm
    ) / found.spectra.difference_sigma_ppm
    assert np.abs(pulls).max() < 3.5 and 0.6 < pulls.std() < 1.4


def test_exports_are_ready_for_a_proposal():
    found = soss()
    figure, tex = found.plot(), report.WRITERS["tex"](found)
    assert figure.get_figwidth() <= 3.6
    labels = [
        label.get_text() for axes in found.plot("band").axes for label in axes.get_yticklabels()
    ]
    assert "Level" in labels and "baseline0" not in labels
    assert r"\times10^{-" in tex and "e-" not in tex and "$a_{1}$" in tex
    assert "We simulated 1 transit of WASP-39 b" in report.WRITERS["html"](found)
    table = np.loadtxt(report.spectra_csv(found).splitlines()[1:], delimiter=",")
    assert table[:, 7:-1].reshape(found.spectra.covariance.shape) == pytest.approx(
        found.spectra.covariance
    )
