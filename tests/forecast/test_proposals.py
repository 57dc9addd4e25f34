"""What a proposer copies out of a forecast says what was computed."""



from harmonica_core import forecast as hf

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
