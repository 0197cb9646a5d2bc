from math import inf

import pytest

from solver.intake.columns.ages import EVERYONE, Band, age_range, band_of, tiling

RANGES = {
    "Aged 5 to 9 years": (5, 9),
    "age_0_4": (0, 4),
    "Aged 4 years and under": (0, 4),
    "under_5": (0, 4),
    "Y_LT15": (0, 14),
    "5 bis unter 10 Jahre": (5, 9),
    "Alter 7": (7, 7),
    "90+": (90, inf),
    "m_85_plus": (85, inf),
    "65 ve üzeri": (65, inf),
    "75 Jahre und älter": (75, inf),
    "2030": None,
    "young": None,
}


@pytest.mark.parametrize("label", RANGES)
def test_a_label_gives_its_ages(label):
    assert age_range(label) == RANGES[label]


def test_a_label_gives_its_sex_or_everyone():
    assert [band_of(label).sex for label in ("Kadın", "m_0_4", "All males", "0-4")] == ["f", "m", "m", "all"]
    assert band_of("All ages") == band_of("Persons") == EVERYONE
    assert band_of("Total households") is None


def test_overlapping_bands_count_everyone_once():
    bands = [Band(ages, sex) for ages in [(0, 4), (0, 15), (5, 64), (65, inf)] for sex in "mf"]
    assert sorted(tiling(EVERYONE, bands)) == sorted(band for band in bands if band.ages != (0, 15))
    assert tiling(Band((0, 9), "m"), bands) is None
