"""The published figures from which the demo regions are built.

District totals are TÜİK's for 2014, the year of the paper. Neighbourhood totals are TÜİK's for
2023; those with nobody are industrial zones. Centres and outlines are approximate. Income factors
and capacities are illustrative. Practices and growth by neighbourhood are modelled.
"""

from typing import Any, NamedTuple

from solver.messages import say


class Neighbourhood(NamedTuple):
    name: str
    people: int
    lon: float
    lat: float


class Practices(NamedTuple):
    """So many practices with so many GPs, and how neighbourhoods grow into period 2."""

    number: int
    gps: int
    growth: dict[str, float]


class Demo(NamedTuple):
    """`outline` lists longitude and latitude. `settings` are those of the starting scenario.

    A demo with `practices` starts from today instead, and takes only the income factors from them.
    """

    name: str
    people: int
    aged_0_4: int
    aged_65_plus: int
    cells: int
    settings: dict[str, Any]
    neighbourhoods: tuple[Neighbourhood, ...]
    outline: str
    practices: Practices | None = None


_ILLUSTRATIVE = {
    "max_gps_per_centre": 3,
    "income_factors": {"age_0_4": 1.6, "age_5_64": 0.79, "age_65_plus": 1.6},
}

_KADIKOY = Demo(
    name="Kadıköy",
    people=482_571,
    aged_0_4=19_256,
    aged_65_plus=81_974,
    cells=747,
    settings={
        "weights": {"compactness": 0.4, "income_equity": 0.4, "similarity": 0.2},
        "distance_limit": 1.25,
        "periods": [{"districts": 100, "gps": 150}, {"districts": 130, "gps": 195, "population": 508_707}],
        **_ILLUSTRATIVE,
    },
    neighbourhoods=(
        Neighbourhood("19 Mayıs", 32_164, 29.089, 40.975),
        Neighbourhood("Acıbadem", 28_801, 29.039, 41.002),
        Neighbourhood("Bostancı", 32_666, 29.097, 40.958),
        Neighbourhood("Caddebostan", 20_170, 29.063, 40.967),
        Neighbourhood("Caferağa", 21_421, 29.025, 40.985),
        Neighbourhood("Dumlupınar", 10_081, 29.060, 40.993),
        Neighbourhood("Erenköy", 34_684, 29.076, 40.972),
        Neighbourhood("Eğitim", 13_559, 29.049, 40.989),
        Neighbourhood("Fenerbahçe", 20_872, 29.043, 40.973),
        Neighbourhood("Feneryolu", 25_626, 29.049, 40.982),
        Neighbourhood("Fikirtepe", 12_235, 29.051, 40.994),
        Neighbourhood("Göztepe", 39_341, 29.063, 40.977),
        Neighbourhood("Hasanpaşa", 16_310, 29.044, 40.997),
        Neighbourhood("Kozyatağı", 37_125, 29.096, 40.968),
        Neighbourhood("Koşuyolu", 6_739, 29.035, 41.007),
        Neighbourhood("Merdivenköy", 31_214, 29.069, 40.987),
        Neighbourhood("Osmanağa", 7_728, 29.030, 40.989),
        Neighbourhood("Rasimpaşa", 12_341, 29.026, 40.997),
        Neighbourhood("Sahrayıcedit", 30_259, 29.083, 40.983),
        Neighbourhood("Suadiye", 26_428, 29.081, 40.961),
        Neighbourhood("Zühtüpaşa", 8_155, 29.038, 40.986),
    ),
    outline=(
        "29.017 40.990, 29.023 40.994, 29.018 40.996, 29.018 40.999, 29.027 41.002, 29.036 41.012, "
        "29.046 41.010, 29.049 41.001, 29.084 40.988, 29.092 40.984, 29.110 40.959, 29.101 40.956, "
        "29.092 40.950, 29.087 40.954, 29.082 40.953, 29.072 40.958, 29.069 40.962, 29.058 40.963, "
        "29.049 40.969, 29.046 40.969, 29.042 40.966, 29.038 40.968, 29.032 40.967, 29.032 40.970, "
        "29.038 40.979, 29.034 40.981, 29.022 40.979"
    ),
)

_TUZLA = Demo(
    name="Tuzla",
    people=221_620,
    aged_0_4=18_445,
    aged_65_plus=9_094,
    cells=472,
    settings={
        "weights": {"compactness": 0.5, "income_equity": 0.5, "similarity": 0},
        "distance_limit": 2.5,
        "periods": [{"districts": 50, "gps": 75}],
        **_ILLUSTRATIVE,
    },
    neighbourhoods=(
        Neighbourhood("Akfırat", 2_753, 29.425, 40.945),
        Neighbourhood("Anadolu", 839, 29.367, 40.908),
        Neighbourhood("Aydınlı", 69_836, 29.337, 40.858),
        Neighbourhood("Aydınlı - Birlik OSB", 0, 29.396, 40.879),
        Neighbourhood("Aydınlı - KOSB", 0, 29.394, 40.883),
        Neighbourhood("Aydınlı - İstanbul Ay OSB", 0, 29.389, 40.885),
        Neighbourhood("Aydınlı Sb Mh.", 0, 29.374, 40.875),
        Neighbourhood("Aydıntepe", 26_917, 29.302, 40.856),
        Neighbourhood("Cami", 5_805, 29.312, 40.817),
        Neighbourhood("Deri OSB", 0, 29.359, 40.878),
        Neighbourhood("Evliya Çelebi", 14_026, 29.287, 40.837),
        Neighbourhood("Fatih", 1_148, 29.348, 40.925),
        Neighbourhood("Mescit", 5_225, 29.341, 40.896),
        Neighbourhood("Mimar Sinan", 27_919, 29.364, 40.838),
        Neighbourhood("Orhanlı", 1_933, 29.351, 40.905),
        Neighbourhood("Orta", 11_263, 29.382, 40.895),
        Neighbourhood("Postane", 21_144, 29.284, 40.819),
        Neighbourhood("Tepeören", 7_098, 29.395, 40.918),
        Neighbourhood("Tepeören OSB", 0, 29.409, 40.882),
        Neighbourhood("Yayla", 30_205, 29.309, 40.833),
        Neighbourhood("İstasyon", 24_653, 29.330, 40.824),
        Neighbourhood("İçmeler", 10_958, 29.306, 40.847),
        Neighbourhood("Şifa", 31_879, 29.358, 40.832),
    ),
    outline=(
        "29.267 40.811, 29.260 40.816, 29.278 40.826, 29.271 40.837, 29.299 40.863, 29.312 40.864, "
        "29.312 40.876, 29.328 40.890, 29.339 40.931, 29.371 40.942, 29.417 40.973, 29.453 40.976, "
        "29.457 40.956, 29.439 40.938, 29.450 40.911, 29.441 40.900, 29.417 40.897, 29.414 40.880, "
        "29.380 40.872, 29.368 40.863, 29.363 40.849, 29.371 40.837, 29.363 40.821, 29.349 40.822, "
        "29.338 40.812, 29.327 40.816"
    ),
)

# The demos whose names are more than a place's, and so need translating.
LABELS = {"kadikoy-practices": say("Kadıköy, modelled practices")}

_KADIKOY_PRACTICES = _KADIKOY._replace(
    name=str(LABELS["kadikoy-practices"]),
    practices=Practices(
        number=37,
        gps=150,
        growth={
            "Fikirtepe": 1.9,
            "Dumlupınar": 1.5,
            "Eğitim": 1.3,
            "Merdivenköy": 1.15,
            "Hasanpaşa": 1.1,
            "Caferağa": 0.95,
            "Osmanağa": 0.95,
        },
    ),
)

FIGURES = {"kadikoy": _KADIKOY, "tuzla": _TUZLA, "kadikoy-practices": _KADIKOY_PRACTICES}
