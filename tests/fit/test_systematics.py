"""What is really in the data: found, placed by the user, or used to explain a term away."""

from dataclasses import replace

import numpy as np
import pytest
from astropy.table import Table
from support import extras
from support.cli import refusal, run_json
from support.false_alarms import Simulation

import harmonica_core as hc
from harmonica_core.fit import LightCurve, fit, load_fit

SIMULATION = Simulation("WASP-107 b")
TIMES, ORBIT = SIMULATION.times, SIMULATION.orbit | {"t0": 0.0}
ROUND, LOPSIDED = SIMULATION.curve("nothing", 0), SIMULATION.curve("nothing", 0, a1=-0.003)


def changed(flux, curve=ROUND):
    return replace(curve, flux=flux(curve.flux[0]))


def noisy(transit, times, ppm, seed=0, exposure_s=0):
    flux = transit.flux(times, exposure_s) + np.random.default_rng(seed).normal(
        0, ppm * 1e-6, times.size
    )
    return LightCurve(times, flux, ppm * 1e-6)


def test_a_real_term_survives_every_check():
    found = SIMULATION.fit(LOPSIDED, terms="a0,a1")
    assert found.detections == ["a1"] and found.verdict.startswith("Asymmetric: a1 = −0.00")
    assert len({check.cause for check in found.checks}) == 8 and found.log_bayes_factor > 30
    timing = next(c.needed for c in found.checks if c.cause == "A timing error").split()
    assert float(timing[2]) == pytest.approx(13, abs=2.5) and timing[4] == "later"
    assert SIMULATION.fit(LOPSIDED, terms="a0,a1", checks=False).detections == []
    assert SIMULATION.fit(ROUND, terms="a0,a1").log_bayes_factor < 0


@pytest.mark.parametrize("late_s", [69.184, -83])
def test_a_wrong_clock_is_too_large_for_any_atmosphere(late_s):
    found = SIMULATION.fit(replace(ROUND, times=TIMES + late_s / 86400), terms="a0,a1")
    assert not found.detections and "error of time or orbit" in found.verdict
    assert ("UTC" in found.verdict) == (late_s > 0)


def test_third_light_is_suspected_given_or_fitted():
    diluted = changed(lambda flux: 0.92 * flux + 0.08)
    suspected = SIMULATION.fit(diluted, terms="a0,a2")
    (check,) = (c for c in suspected.checks if c.cause == "Third light")
    assert check.explains and float(check.needed.split("%")[0]) == pytest.approx(8, abs=2)
    assert not suspected.detections
    given = SIMULATION.fit(diluted, terms="a0,a2", dilution=0.08).white
    assert given.values["a0"] == pytest.approx(0.1437, abs=3 * given.sigma["a0"])
    fitted = SIMULATION.fit(diluted, order=0, priors={"dilution": 0.5}).white
    assert fitted.values["dilution"] == pytest.approx(0.08, abs=3 * fitted.sigma["dilution"])


def test_steps_and_spots_are_found_or_placed():
    flawed = changed(
        lambda f: f + 3e-4 * (TIMES > 0.08) + 4e-4 * np.exp(-(((TIMES - 0.01) / 0.004) ** 2) / 2)
    )
    found = SIMULATION.fit(flawed).white
    placed = SIMULATION.fit(flawed, noise="white", steps=[0.08], spots=[(0.0, 0.018)]).white
    for white in found, placed:
        assert [white.values["step1"], white.values["spot1"]] == pytest.approx(
            [3e-4, 4e-4], rel=0.2
        )
        assert white.values["spot1_time"] == pytest.approx(0.01, abs=1e-3)
        assert white.rms_ppm == pytest.approx(93, rel=0.08)
    with pytest.raises(ValueError, match="step at 5.0 is outside the data"):
        SIMULATION.fit(flawed, steps=[5])


def test_correlated_noise_is_measured_and_sampled():
    found = SIMULATION.fit(
        SIMULATION.curve("correlated noise", 0), terms="a0,a1", posterior=True, samples=300
    )
    noise, sampled = found.white.noise, found.posterior
    assert 45 < noise["amplitude_ppm"] < 100 and 2 < noise["time_scale_min"] < 8
    assert sampled.converged and "ln_gp_days" in sampled.names
    assert sampled.draws[:, sampled.names.index("a1")].std() == pytest.approx(
        found.white.sigma["a1"], rel=0.2
    )
    forced = SIMULATION.fit(ROUND, noise="gp").white.noise
    assert forced["chance_correlated"] == 1 and forced["amplitude_ppm"] < 30


def test_a_long_series_is_binned_for_its_noise():
    times = np.linspace(TIMES[0], TIMES[-1], 30_000)
    curve = noisy(SIMULATION.transit(), times, 93 * (30_000 / 658) ** 0.5)
    red = np.interp(times, TIMES, SIMULATION.correlated(np.random.default_rng(0)))
    found = SIMULATION.fit(replace(curve, flux=curve.flux + red), terms="a0,a1").white
    assert found.sigma["a1"] == pytest.approx(0.0005, rel=0.3)


def test_each_hst_orbit_gets_a_ramp():
    orbit, elapsed = (
        a.ravel() for a in np.meshgrid(np.arange(5), np.arange(40) * 70 / 86400, indexing="ij")
    )
    times = (orbit - 2.2) * 95.5 / 1440 + elapsed
    curve = noisy(SIMULATION.transit(), times, 60, exposure_s=70)
    ramp = 1 - np.where(orbit, 1e-3, 3e-3) * np.exp(-elapsed / 0.004)
    white = SIMULATION.fit(replace(curve, flux=curve.flux * ramp), order=0).white
    assert white.values["orbit_ramp_amplitude"] == pytest.approx(-1e-3, rel=0.1)
    assert white.rms_ppm < 66 and white.values["a0"] == pytest.approx(
        0.1437, abs=3 * white.sigma["a0"]
    )


@pytest.mark.parametrize("law", ["linear", "quadratic", "square-root", "power-2", "non-linear"])
def test_limb_darkening_stays_physical(law):
    brightened = SIMULATION.transit(star=hc.LimbDarkening("quadratic", [-0.2, 0.1]))
    star = SIMULATION.fit(noisy(brightened, TIMES, 2000), order=0, law=law).transit.limb_darkening
    intensity = star.intensity(np.linspace(0, 1, 30))
    assert intensity.min() >= 0 and np.diff(intensity).min() > -2e-3


def test_limb_darkening_priors_from_tables_or_a_file():
    flux = [noisy(SIMULATION.transit(), TIMES, 30_000, seed).flux[0] for seed in range(2)]
    curve = LightCurve(TIMES, flux, 0.03, [1, 4])
    own = b"# from a model\nWavelength (um),u1,u2,u1_err,u2_err\n"
    own += b"0.9,0.5,0.1,0.01,0.01\n4.2,0.1,0.2,0.01,0.01\n"
    blue, red = SIMULATION.fit(curve, order=0, limb_darkening=own).channels
    assert [blue.values["u1"], red.values["u1"]] == pytest.approx([0.488, 0.124], abs=0.01)
    blue, red = SIMULATION.fit(curve, order=0, limb_darkening="tables").channels
    assert blue.values["u1"] > red.values["u1"] + 0.15 and blue.sigma["u1"] < 0.1
    with pytest.raises(ValueError, match="no column u2"):
        SIMULATION.fit(curve, limb_darkening=b"wavelength,u1\n1,0.2\n2,0.2\n")
    with pytest.raises(ValueError, match="each row needs a wavelength"):
        SIMULATION.fit(curve, limb_darkening=own + b"n/a,0.3,0.2,0.01,0.01\n")


def test_visits_share_an_orbit_and_keep_what_is_their_own():
    period, other = (
        ORBIT["period"],
        SIMULATION.transit(-0.003, hc.LimbDarkening("quadratic", [0.1, 0.1])),
    )
    second = noisy(other.with_parameters(a0=0.15), TIMES[::6] + 10 * period, 150, exposure_s=198)
    found = fit([LOPSIDED, second], "WASP-107 b", terms="a0,a1", values=ORBIT, priors={"period": 0})
    first, last = found.instruments.values()
    assert [first.values["a0"], last.values["a0"]] == pytest.approx([0.1437, 0.15], abs=3e-4)
    assert last.values["u1"] == pytest.approx(0.1, abs=0.05) and found.detections == ["a1"]
    assert found.shared["values"]["a1"] == first.values["a1"] == last.values["a1"]
    assert found.shared["sigma"]["a1"] < SIMULATION.fit(LOPSIDED, terms="a0,a1").white.sigma["a1"]

    labels = np.repeat(["A", "B"], [TIMES.size, second.times.size])
    times, flux = np.append(TIMES, second.times), np.append(ROUND.flux, second.flux)
    apart = SIMULATION.fit(
        LightCurve(times, flux, instruments=labels), terms="a0,a1", shared_shape=False
    )
    assert apart.detections == ["a1@2"] and "a1" not in apart.shared["values"]
    late = replace(ROUND, times=TIMES + 3 * period + 0.002)
    timed = SIMULATION.fit([ROUND, late], order=0, shared_t0=False).shared["values"]
    assert [timed["t0"], timed["t0_2"]] == pytest.approx([0, 3 * period + 0.002], abs=3e-5)


def test_hundreds_of_transits_need_no_option():
    times = np.add.outer(np.arange(250) * ORBIT["period"], np.linspace(-0.12, 0.12, 40)).ravel()
    white = SIMULATION.fit(noisy(SIMULATION.transit(), times, 1000, exposure_s=532), order=0).white
    assert (
        white.values["a0"] == pytest.approx(0.1437, abs=3 * white.sigma["a0"])
        and len(white.sigma) < 10
    )


@pytest.mark.parametrize("b", [0.0, 0.9, 1.02, 1.08])
def test_errors_reach_the_truth_at_any_impact_parameter(b):
    truth = hc.Transit(
        hc.Orbit.from_impact_parameter(4, 11, b),
        hc.LimbDarkening("quadratic", [0.4, 0.2]),
        hc.TransmissionString([0.13]),
    )
    for seed in range(3):
        white = fit(
            noisy(truth, np.linspace(-0.12, 0.12, 350), 200, seed),
            values={"period": 4},
            exposure_s=0,
        ).white
        for name, value in ("a0", 0.13), ("b", b), ("a", 11):
            assert abs(white.values[name] - value) < 3 * (white.sigma[name] or np.inf), (name, seed)


@pytest.mark.slow
def test_the_sampler_converges_where_the_posterior_curves(tmp_path, monkeypatch):
    monkeypatch.setattr("harmonica_core.fit.estimate.WHITE_LIMIT", 0.5)  # or b1 would be held
    priors = {"t0": 1.5 / 86400, "a": 0.04, "b": 0.016}
    curve = noisy(SIMULATION.transit(), TIMES[::3], 93 / 3**0.5)
    found = SIMULATION.fit(
        curve, order=2, priors=priors, noise="white", posterior=True, samples=300, exposure_s=0
    )
    sampled = found.posterior
    assert sampled.converged and sampled.acceptance > 0.1
    assert (
        np.abs(
            found.string_draws(2000).mean(axis=0)[1:] / found.string_draws(2000).std(axis=0)[1:]
        ).max()
        < 3
    )
    arviz = extras.require("arviz", "bench")
    opened = arviz.from_netcdf(sampled.save(tmp_path / "posterior.nc"))
    assert np.array_equal(opened.posterior["a2"], sampled.chains[..., sampled.names.index("a2")])


def test_spectra_lead_with_what_varies(tmp_path):
    waves = np.linspace(0.9, 1.6, 15)
    a1 = -0.003 * ((waves > 1.325) & (waves < 1.525))
    flux = [SIMULATION.curve("nothing", seed, value).flux[0] for seed, value in enumerate(a1)]
    found = fit(LightCurve(TIMES, flux, 93e-6, waves), "WASP-107 b", terms="a0,a1")
    assert found.verdict.startswith("Asymmetric: evening − morning varies with wavelength")
    assert found.white.sigma["a1"] is None and found.detections == ["a1"]
    assert found.water_index["value"] == pytest.approx(2.2, rel=0.15)
    _, _, own, _ = limbs = found.limb_spectra("half-disc")
    assert np.diag(limbs.joint_covariance)[0] > 100 * own[0, 0, 0]  # the mean is not measured
    found.save(tmp_path)
    assert np.array_equal(
        load_fit(tmp_path).limb_spectra("half-disc").joint_covariance, limbs.joint_covariance
    )
    table = Table.read(tmp_path / "fit.ecsv")
    assert np.array_equal(
        table["evening_joint_covariance"], found.limb_spectra().joint_covariance[1::2]
    )


def test_posteriors_for_channels():
    curve = LightCurve(
        TIMES[::4], [ROUND.flux[0, ::4], SIMULATION.curve("nothing", 1).flux[0, ::4]], 93e-6, [3, 4]
    )
    held = {"u1": 0, "u2": 0, "baseline1": 0}
    found = SIMULATION.fit(
        curve, terms="a0,a1", priors=held, noise="white", channel_posteriors=True, samples=100
    )
    for channel in found.channels:
        draws = channel.posterior.draws[:, channel.posterior.names.index("a1")]
        assert draws.std() == pytest.approx(channel.sigma["a1"], rel=0.15)


def test_the_command_takes_several_files(tmp_path):
    files = [tmp_path / "one.txt", tmp_path / "two.txt"]
    for epoch, file in enumerate(files):
        np.savetxt(
            file, np.column_stack([TIMES + 2460000 + epoch * ORBIT["period"], ROUND.flux[0]])
        )
    found = run_json("fit", *files, "--set", "period=5.72148926", "--noise", "gp", "--dilution", 0)
    assert found["detections"] == [] and found["verdict"].startswith("Cannot tell")
    assert found["shared"]["values"]["t0"] == pytest.approx(2460000, abs=3e-5)
    assert "share of the light" in refusal("fit", files[0], "--dilution", 1)
    assert "choose one of" in refusal("fit", files[0], "--noise", "red")


def test_a_spots_time_is_a_date_in_the_posterior_too():
    date, times = 2460000.0, TIMES[::4]
    spot = 1500e-6 * np.exp(-(((times - 0.01) * 288) ** 2) / 2)
    curve = noisy(SIMULATION.transit(), times, 50)
    found = fit(
        LightCurve(times + date, curve.flux[0] + spot, 50e-6),
        values=ORBIT | {"t0": date, "u1": 0.27, "u2": 0.21},
        priors={"u1": 0, "u2": 0},
        spots=[(date, date + 0.02)],
        **{"order": 0, "noise": "white", "exposure_s": 0, "posterior": True, "samples": 100},
    )
    draws = found.posterior.draws[:, found.posterior.names.index("spot1_time")]
    assert [draws.mean(), found.white.values["spot1_time"]] == pytest.approx(
        [date + 0.01] * 2, abs=3e-4, rel=0
    )


@pytest.mark.parametrize("orbits_before", [0, 2])
def test_own_transit_times_are_free_whichever_transit_t0_is_from(orbits_before):
    period, late = ORBIT["period"], 0.002
    curves = [ROUND, replace(ROUND, times=TIMES + 3 * period + late)]
    values = ORBIT | {"t0": -orbits_before * period}
    options = {"order": 0, "shared_t0": False, "noise": "white"}
    timed = fit(curves, SIMULATION.planet, values=values, **options).shared["values"]
    assert [timed["t0"], timed["t0_2"]] == pytest.approx([0, 3 * period + late], abs=3e-5)
