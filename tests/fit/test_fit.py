import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from astropy.table import Table
from support import extras

import harmonica_core as hc
from harmonica_core import forecast
from harmonica_core.catalogue.targets import bundled
from harmonica_core.fit import LightCurve, fit, load_fit, storage

TRUTH = {"a0": 0.146, "a1": -0.002, "b1": 0.0, "a2": 0.002, "b2": 0.0}
ORBIT = {"t0": 0.0, "period": 4.05528, "a": 11.39, "inc_deg": 87.74}
MODEL = hc.Transit(
    hc.Orbit(**ORBIT),
    hc.LimbDarkening("quadratic", [0.07, 0.19]),
    hc.TransmissionString(list(TRUTH.values())),
)
TIMES = np.linspace(-0.17, 0.17, 465)
KNOWN = {"values": ORBIT | {"u1": 0.07, "u2": 0.19}, "priors": {"u1": 0, "u2": 0}, "exposure_s": 0}
KNOWN |= {"noise": "white"}
PLAIN = {"noise": "white", "checks": False}
DATA = Path(__file__).parents[1] / "data"


def observed(seed=0, ppm=110, model=MODEL, trend=1, times=TIMES, **fields):
    noise = np.random.default_rng(seed).normal(0, ppm * 1e-6, times.size)
    return LightCurve(times, model.flux(times) * trend + noise, **{"error": ppm * 1e-6} | fields)


def pulls(channel, truth=TRUTH):
    return np.array([(channel.values[k] - value) / channel.sigma[k] for k, value in truth.items()])


def test_intervals_cover_the_truth_68_percent_of_the_time():
    found = np.array(
        [
            pulls(fit(observed(seed), order=2, values=ORBIT, exposure_s=0, **PLAIN).white)
            for seed in range(300)
        ]
    )
    assert np.mean(np.abs(found) < 1, axis=0) == pytest.approx(0.683, abs=0.08)  # 3σ for 300


def test_noiseless_data_give_the_truth():
    curve = LightCurve(TIMES, 5e4 * MODEL.flux(TIMES, 120))
    values = fit(curve, order=2, values=ORBIT, exposure_s=120).white.values
    assert {name: values[name] for name in TRUTH} == pytest.approx(TRUTH, abs=1e-6)


def test_posterior_is_seeded_and_matches_the_paper():
    first, again = (fit(observed(), order=2, posterior=True, seed=3, **KNOWN) for _ in range(2))
    assert first.posterior.converged and first.posterior.effective_samples >= 1000
    assert np.array_equal(first.posterior.draws, again.posterior.draws)
    draws = first.string_draws(4000)
    assert draws.std(axis=0) == pytest.approx([first.white.sigma[k] for k in TRUTH], rel=0.1)
    assert np.all(np.abs(draws.mean(axis=0) - list(TRUTH.values())) < 3 * draws.std(axis=0))
    radii = hc.TransmissionString(draws).radius(np.linspace(0, 2 * np.pi, 90))
    assert radii.std(axis=0).mean() / 0.146 == pytest.approx(0.0056, rel=0.08)
    assert len(first.plot("corner").axes) == 27 and len(first.plot("string").axes) == 2


def test_a_short_chain_is_not_called_converged(monkeypatch):
    monkeypatch.setattr("harmonica_core.inference.sampling.MAX_STEPS", 200)
    found = fit(observed(), posterior=True, **KNOWN)
    assert not found.posterior.converged and "did NOT converge" in found.warnings[-1]


def test_a_prior_on_t0_widens_a1_as_forecast():
    found = fit(observed(), order=2, **KNOWN | {"priors": {"u1": 0, "u2": 0, "t0": 10 / 86400}})
    assert found.white.sigma["a1"] == pytest.approx(2.02e-3, rel=0.03)


def test_a_freed_t0_leaves_a1_unconstrained():
    found = fit(
        observed(model=MODEL.with_parameters(a1=0, a2=0)),
        terms="a0,a1",
        values=ORBIT,
        priors={"t0": np.inf},
    )
    assert found.white.sigma["a1"] is None
    assert any(text.startswith("The data do not constrain a1") for text in found.warnings)


@pytest.mark.parametrize("ppm, order", [(20, 2), (2000, 0)])
def test_choice_of_order(ppm, order):
    found = fit(observed(ppm=ppm), choose_order=4, **KNOWN)
    assert min(found.orders, key=lambda score: score.bic).order == order
    prices = np.diff([score.bic - score.chi_squared for score in found.orders])
    assert prices[0] == pytest.approx(2 * np.log(465))
    assert found.orders[order].cross_validation < min(s.cross_validation for s in found.orders) + 6
    assert len([name for name in found.white.sigma if name in TRUTH]) == 2 * order + 1


def test_systematics_masks_and_outliers():
    drift = np.sin(TIMES * 90)
    trend = (
        1.007
        + 0.002 * TIMES
        + 0.01 * TIMES**2
        + 1e-3 * np.exp(-(TIMES + 0.17) / 0.02)
        + 3e-4 * drift
    )
    trend[[50, 200, 300]] += 0.003
    trend[(TIMES > 0.01) & (TIMES < 0.02)] += 3e-4
    curve = observed(trend=trend, regressors={"drift": drift})
    options = {
        "baseline": 2,
        "ramp": True,
        "regressors": ["drift"],
        "masks": [(0.01, 0.02)],
        "clip": 5,
        "dilution": 0,
    }
    found = fit(curve, order=2, **KNOWN, **options)
    assert np.abs(pulls(found.white, TRUTH | {"ramp_days": 0.02})).max() < 3
    assert found.white.points == 465 - 3 - 14 and found.warnings == ()
    assert "The noise is correlated" in fit(curve, order=2, clip=5, **KNOWN).warnings[0]


@pytest.mark.parametrize(
    "error, note", [(None, "estimated"), (0, "estimated"), (2.2e-3, "multiplied by 0.05")]
)
def test_bad_errors_are_mended_and_reported(error, note):
    found, honest = (fit(observed(error=e), order=2, **KNOWN) for e in (error, 110e-6))
    assert note in " ".join(found.notes) and "errors" not in " ".join(honest.notes).lower()
    assert found.white.sigma == pytest.approx(honest.white.sigma, rel=0.05)


@pytest.mark.parametrize(
    "offset, system",
    [
        (0, "BJD"),
        (2400000.5, "BJD − 2400000.5"),
        (2457000, "BJD − 2457000"),
        (None, "relative days"),
    ],
)
def test_time_systems_and_a_stale_ephemeris(offset, system):
    t0 = forecast.find_planet("WASP-39 b")["t0"] + 100 * 4.0552842 + 0.01
    t0 = 0.3 if offset is None else t0 - offset
    curve = observed(model=MODEL.with_parameters(a1=0, a2=0))
    found = fit(replace(curve, times=curve.times + t0), "wasp39b", order=0)
    assert found.time_system == system
    assert found.white.values["t0"] == pytest.approx(t0, abs=4 / 86400)
    assert found.white.values["b"] == pytest.approx(0.449, abs=0.02)


def test_only_a_period_is_needed():
    found = fit(
        observed(model=MODEL.with_parameters(a1=0, a2=0)), order=0, values={"period": 4.05528}
    )
    assert [found.white.values[k] for k in ("a0", "a")] == pytest.approx([0.146, 11.39], rel=0.01)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"values": ORBIT | {"t0": 1.0}}, "No transit of the planet falls"),
        ({"values": {}}, "period is unknown"),
        ({"order": 2, "terms": "a0"}, "give one"),
        ({"terms": "a0,c1"}, "terms has 'c1'"),
        ({"regressors": ["x"]}, "no regressor 'x'"),
        ({"masks": [(-1, 1)]}, "only 0 usable times"),
        ({"priors": {"a9x": 1}}, "name is 'a9x'"),
        ({"exposure_s": -60}, "exposure_s is -60"),
        ({"exposure_s": 1e6}, "exposure_s is 1e"),
        ({"exposure_s": 5e4}, "lasts only 29376 s"),
        ({"exposure_s": float("nan")}, "exposure_s is nan"),
        ({"exposure_s": "long"}, "exposure_s is 'long'"),
        ({"error_scale": 1e-300}, "error_scale is 1e-300"),
        ({"ramp": "no"}, "ramp is 'no'"),
        ({"baseline": None}, "baseline is None"),
        ({"priors": [1, 2]}, "give a dictionary"),
        ({"terms": 3}, "terms is 3"),
        ({"regressors": [None]}, "regressors is"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ValueError, match=message):
        fit(observed(), **{"values": ORBIT} | options)


@pytest.fixture(scope="module")
def channels():
    a1 = np.linspace(-0.003, 0.003, 12)
    flux = np.array(
        [observed(k, model=MODEL.with_parameters(a1=v, a2=0)).flux[0] for k, v in enumerate(a1)]
    )
    flux[5] = np.nan
    return LightCurve(TIMES, flux, 110e-6, np.linspace(3, 5, 12)), a1


def test_spectra_round_the_limb(channels):
    curve, a1 = channels
    found = fit(curve, **KNOWN)
    assert [bool(channel.failure) for channel in found.channels] == [k == 5 for k in range(12)]
    _, radius, sigma = found.spectrum(180)
    assert np.isnan(radius[5]) and np.nanmax(np.abs(radius - (0.146 - a1)) / sigma) < 3.5
    assert found.spectrum([0, 90, 180]).radius.shape == (12, 3)
    limbs = found.limb_spectra("half-area")
    draws = np.random.default_rng(0).multivariate_normal(*found.channels[0].string(), 20000)
    depths = np.array(hc.TransmissionString(draws).limb_depths("half-area"))
    assert limbs.depths[0] == pytest.approx(depths.mean(axis=1), rel=1e-4)
    np.testing.assert_allclose(limbs.covariance[0], np.cov(depths), rtol=0.05)
    binned = fit(curve, bins=3, **KNOWN).channels
    assert binned[0].sigma["a1"] == pytest.approx(found.channels[0].sigma["a1"] / 2, rel=0.1)


def test_an_interrupted_run_resumes(channels, tmp_path):
    def interrupt(done, total):
        if done >= 6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fit(channels[0], checkpoint=tmp_path, progress=interrupt, **KNOWN)
    (log,) = tmp_path.iterdir()
    log.write_text(log.read_text()[:-20])
    resumed = fit(channels[0], checkpoint=tmp_path, **KNOWN)
    assert "Resumed after 5 channels." in resumed.notes and not log.exists()
    assert resumed.channels == fit(channels[0], **KNOWN).channels


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results(channels):
    distributed = extras.require("distributed", "dask")
    from harmonica_app.commands.shared import executor_for

    def results(executor):
        planets = list(bundled())[:40]
        return (
            fit(channels[0], executor=executor, **KNOWN).channels,
            forecast.survey(planets, executor=executor),
            forecast.forecast("wasp39b").inject(6, executor=executor).recovered["fixed"].tolist(),
        )

    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster,
        executor_for(cluster.scheduler_address) as executor,
    ):
        assert results(executor) == results(None)


def test_saving_and_loading(channels, tmp_path):
    found = fit(
        replace(channels[0], name='=odd "name"\n: [x]'), choose_order=1, posterior=True, **KNOWN
    )
    paths = found.save(tmp_path / "new")
    for path in paths:
        assert storage.to_dict(load_fit(path)) == storage.to_dict(found)
    table = Table.read(paths[1])
    assert (
        str(table["wavelength"].unit) == "um" and table["a0"][0] == found.channels[0].values["a0"]
    )
    with pytest.raises(FileExistsError):
        found.save(tmp_path / "new")
    assert found.save(tmp_path / "new", overwrite=True) == sorted(
        (tmp_path / "new").iterdir(), reverse=True
    )


def assert_holds(found, saved):
    """All that was saved, beside whatever is newer."""
    if isinstance(saved, dict):
        for key, value in saved.items():
            assert_holds(found[key], value)
    elif isinstance(saved, list) and saved and isinstance(saved[0], dict):
        for pair in zip(found, saved, strict=True):
            assert_holds(*pair)
    else:
        assert found == saved


def test_format_2_still_opens():
    found = load_fit(DATA / "fit_format_2.json")
    assert_holds(storage.to_dict(found), json.loads((DATA / "fit_format_2.json").read_text()))
    assert found.detections == ["a1"] and found.checks and found.channels[0].curve.flux.size


@pytest.mark.parametrize("name", ["fit_format_1.json", "fit_format_1.ecsv"])
def test_format_1_still_opens(name):
    found = load_fit(DATA / name)
    saved = json.loads((DATA / "fit_format_1.json").read_text())
    assert_holds(storage.to_dict(found), saved | {"format": 2})
    assert found.limb_spectra().joint_covariance.shape == (2 * len(found.channels),) * 2
    assert found.transit.flux(
        found.curve.times, found.settings["exposure_s"]
    ) * found.curve.trend == pytest.approx(found.curve.model, abs=1e-8)


def test_newer_and_damaged_fits_are_refused():
    content = json.loads((DATA / "fit_format_1.json").read_text())
    for change, message in ({"format": 3}, "format 3.*upgrade"), ({"white": {}}, "damaged"):
        with pytest.raises(ValueError, match=message):
            load_fit(json.dumps(content | change).encode())


def test_what_the_orbit_absorbs_is_not_measured():
    found = fit(observed(ppm=20), "wasp39b", order=2)
    values, sigma = found.white.values, found.white.sigma
    assert (values["a1"], sigma["a1"], values["b1"], sigma["b1"]) == (0, None, 0, None)
    assert abs(values["a2"] - 0.002) < 3 * sigma["a2"] and "a" in sigma
    assert found.verdict.startswith("Cannot tell") and "not measured" in repr(found)
    chosen = fit(observed(model=MODEL.with_parameters(a2=0)), "wasp39b", choose_order=2)
    assert chosen.white.sigma["a1"] is None and chosen.verdict.startswith("Cannot tell")


@pytest.mark.parametrize("unit, per_day", [("hours", 24), ("minutes", 1440), ("seconds", 86400)])
def test_times_that_are_not_days_are_noticed(unit, per_day):
    with pytest.raises(ValueError, match=f"look like {unit}"):
        fit(replace(observed(), times=(TIMES + 0.17) * per_day), "wasp39b")


def test_numpy_options_are_saved(tmp_path):
    options = {"exposure_s": np.float32(60), "ramp": np.False_, "clip": np.float32(5)}
    options |= {"order": np.int8(1), "priors": {"u1": np.float32(0.5)}, "law": np.str_("linear")}
    fit(observed(), values=ORBIT, **options).save(tmp_path)
    assert load_fit(tmp_path).settings["exposure_s"] == 60


def test_where_free_terms_start_changes_nothing():
    from_zero, from_truth = (
        fit(observed(ppm=20), choose_order=3, **KNOWN | {"values": KNOWN["values"] | start})
        for start in ({}, TRUTH)
    )
    assert "b2" in from_truth.white.sigma and "a3" not in from_truth.white.sigma
    scores = [[score.bic for score in found.orders] for found in (from_zero, from_truth)]
    assert scores[1] == pytest.approx(scores[0], abs=0.01)
    times = [
        fit(observed(), "wasp39b", terms="a0,a1", values=start).white.values["t0"]
        for start in ({}, {"a1": 0.01})
    ]
    assert times[1] == pytest.approx(times[0], abs=0.01 / 86400)


@pytest.mark.parametrize("bins", [None, 2])
@pytest.mark.parametrize("marked_as", [0.02, np.inf])
def test_points_marked_as_bad_do_not_pull_binned_channels(bins, marked_as):
    flux = np.array([observed(seed, ppm=200).flux[0] for seed in range(4)])
    error = np.full(flux.shape, 200e-6)
    flux[:, 160:167] += 0.004
    error[:, 160:167] = marked_as
    found = fit(LightCurve(TIMES, flux, error, [3, 3.5, 4, 4.5]), order=2, bins=bins, **KNOWN)
    assert max(np.abs(pulls(channel)).max() for channel in (found.white, *found.channels)) < 3.5
    assert found.white.sigma["a1"] < 3e-4


@pytest.mark.parametrize("error", [None, 1e-4])
def test_noiseless_spectra(error):
    flux = [MODEL.with_parameters(a1=a1).flux(TIMES) for a1 in (-0.002, 0.001)]
    found = fit(LightCurve(TIMES, flux, error, [3, 4]), order=2, **KNOWN)
    assert [c.values["a1"] for c in found.channels] == pytest.approx([-0.002, 0.001], abs=1e-6)


def test_a_dead_channel_gets_no_weight():
    flux = [observed(0).flux[0], observed(1).flux[0], np.ones(TIMES.size)]
    white = LightCurve(TIMES, flux, 110e-6, [3, 4, 5]).binned(1)
    assert np.std(white.flux[0] - MODEL.flux(TIMES)) == pytest.approx(110e-6 / 2**0.5, rel=0.1)
    assert white.error == pytest.approx(110e-6 / 2**0.5, rel=0.01)


def test_each_transit_has_its_own_baseline():
    times = np.concatenate([TIMES + k * ORBIT["period"] for k in range(3)])
    levels = np.repeat([1, 1.01, 0.98], TIMES.size)
    white = fit(observed(times=times, trend=levels), order=2, **KNOWN).white
    found = np.array([white.values[f"baseline0_{k}"] for k in (1, 2, 3)])
    assert found / found[0] == pytest.approx([1, 1.01, 0.98], abs=4e-5)
    assert white.sigma["a1"] == pytest.approx(2.34e-4 / 3**0.5, rel=0.1)
