"""What a proposer copies out of a forecast says what was computed."""

import json
import shlex

import numpy as np
import pytest
from support.cli import refusal, run, run_json

from harmonica_core import forecast as hf
from harmonica_core.forecast import summary

QUICK = {"mode": "SOSS", "resolution": 8}
WORDS = "forecast", "wasp39b", "--mode", "SOSS", "--resolution", 8


def soss(**options):
    return hf.forecast("wasp39b", **QUICK | options)


def test_a_preset_to_compare_with_has_the_same_gases():
    air = {"h2o": 1e-4, "molecular_weight": 5}
    found = soss(atmosphere=hf.Atmosphere("temperature", **air), versus="uniform")
    alike = found.spectra.against(hf.Atmosphere("uniform", **air)).significance
    assert found.comparison.significance == found.spectra.against("uniform").significance == alike
    assert alike < 3 < found.spectra.against(hf.Atmosphere("uniform")).significance


def test_a_comparison_says_how_much_is_from_the_difference_between_the_limbs():
    found = soss(versus="uniform")
    assert f"between the limbs alone gives {found.spectra.significance:.1f}σ" in repr(found)
    clouded = soss(atmosphere=hf.Atmosphere(evening_cloud_bar=1e-4), versus="uniform")
    assert clouded.comparison.significance > 50 and "limbs alone gives 0.0σ" in repr(clouded)


def repeated(found):
    result = run(*shlex.split(found["command"], comments=True)[1:], "--json")
    return json.loads(result.stdout)


def test_the_command_repeats_a_planet_from_your_own_catalogue(tmp_path):
    (tmp_path / "mine.csv").write_text(
        "pl_name,pl_orbper,pl_orbpererr1,pl_tranmid,pl_tranmiderr1,pl_ratdor,pl_ratdorerr1,"
        "pl_rade,pl_bmasse,pl_eqt,st_rad,st_teff,sy_kmag\n"
        "Mine b,4,1e-8,2460000,2e-5,11,0.05,13,90,1100,1,5500,10\n"
    )
    found = run_json("forecast", "Mine b", *WORDS[2:], "--catalogue", tmp_path / "mine.csv")
    again = repeated(found)
    assert found["spectra"]["offset_sigma_ppm"] < 200 and "This assumes" in found["verdict"]
    assert (again["verdict"], again["spectra"]) == (found["verdict"], found["spectra"])


def test_the_command_repeats_a_models_folder_and_unit(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "models").mkdir()
    waves = np.linspace(0.8, 2.9, 100)
    depths = np.column_stack([waves, 11000 + 0 * waves, 11000 + 200 * np.sin(9 * waves)])
    np.savetxt("models/limbs.txt", depths)
    words = *WORDS, "--limbs", "models/limbs.txt"
    found = run_json(*words, "--limb-unit", "ppm-full")
    assert repeated(found)["spectra"] == found["spectra"] != run_json(*words)["spectra"]


def test_the_command_repeats_a_comparison_or_says_that_it_cannot():
    found = soss(atmosphere=hf.Atmosphere(h2o=1e-4), versus="uniform").to_dict()
    assert repeated(found)["versus"] == found["versus"]
    found = soss(versus=hf.Atmosphere(morning_cloud_bar=1e-3)).to_dict()
    assert "without the comparison" in found["command"] and repeated(found)["versus"] is None


@pytest.mark.parametrize(
    "options, words",
    [
        ({"achieved_factor": 0.5}, "noise 0.5 times PandExo’s"),
        ({"achieved": True}, "as achieved in past visits"),
        ({"ppm": 100, "cadence_s": 60, "achieved_factor": 3}, "a noise of 300 ppm"),
        ({"ppm": 100, "cadence_s": 60, "achieved": True}, "a noise of 100 ppm"),
        ({"floor_ppm": 20}, "a floor of 20 ppm"),
        ({"priors": {"b": 0, "u1": 0}}, "we held b, u1 fixed"),
        ({"atmosphere": hf.Atmosphere(morning_cloud_bar=0.01)}, "cloud top at 0.01 bar"),
    ],
)
def test_the_method_states_what_was_used(options, words):
    assert words in summary.method_paragraph(soss(**options))


def test_the_figure_states_the_offset_that_its_error_bars_leave_out():
    found = soss()
    assert f"±{found.spectra.offset_sigma_ppm:,.0f} ppm" in found.plot().axes[1].get_title()


def test_the_report_holds_the_injection_check(tmp_path):
    run(*WORDS, "--inject", 2, "--out", tmp_path / "report.html")
    assert "fits to 2 noise draws" in (tmp_path / "report.html").read_text("utf-8")


def test_a_floor_is_blamed_only_if_it_is_to_blame():
    faint = hf.Atmosphere("uniform", morning_k=1100, evening_k=1101)
    assert "even after 1,000" in soss(atmosphere=faint, floor_ppm=0.001).spectra.needed(5).limit
    assert soss(floor_ppm=5000).spectra.needed(5).limit == "the noise floor"


def test_a_rocky_planet_has_hydrogen_if_it_is_asked_for():
    words = "forecast", "trappist1e", "--resolution", 8, "--delta-t", 50
    steam, hydrogen = run_json(*words), run_json(*words, "--molecular-weight", 2.3)
    assert "weight 18" in steam["verdict"] and "weight" not in hydrogen["verdict"]
    assert hydrogen["spectra"]["significance"] > 5 * steam["spectra"]["significance"]


@pytest.mark.parametrize(
    "planet, options, words",
    [
        ("gj1214b", {"values": {"period": 1.5804}}, "Give its error as t0_sigma_s"),
        ("wasp39b", {"window_h": 100}, "cut to half the period, 48.7 h"),
        ("wasp39b", {"signal": hf.LimbContrast(scale_heights=10)}, "one band has no signal"),
        ("wasp39b", {"mode": "PRISM", "atmosphere": "short"}, "Your model covers 0.6–2 µm"),
    ],
)
def test_an_option_that_changes_more_than_it_says_is_pointed_out(planet, options, words):
    if "atmosphere" in options:
        rows = "".join(f"{um:.2f} 21300 21400\n" for um in np.linspace(0.6, 2, 71))
        options = options | {"atmosphere": hf.load_limb_model(planet, rows.encode())}
    assert words in " ".join(hf.forecast(planet, resolution=8, **options).warnings)
    assert words not in " ".join(hf.forecast(planet, resolution=8).warnings)


def test_an_unlisted_planet_is_told_all_that_it_lacks():
    words = ["forecast", "Mine b", "--unlisted", "--set", "a0=0.1"]
    text = refusal(*words)
    assert all(name in text for name in ("period", "ks_mag", "teq_k")) and "rp_rs" not in text
    for value in "period=3", "a=9", "teff_k=5500", "ks_mag=10":
        words += ["--set", value]
    assert run_json(*words)["verdict"].startswith("The limb spectra cannot be forecast. Mine b has")
