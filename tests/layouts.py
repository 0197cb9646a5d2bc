"""One known town, written in a random combination of the ways that publishers lay out their files."""

import csv
import io
import random
from typing import NamedTuple

import shapely

from tests.formats import kml, ods, placemark
from tests.uploads import geojson, gis_files, square, workbook, zipped

AGES = ("0-14", "15-64", "65+")
SEXES = ("Males", "Females")
NAMES = ("Çamlık", "Işıklar", "Moda", "Fener", "Üçpınar", "Şenyurt", "Bağlar", "Liman")
ELSEWHERE = ("Yayla", "Ova", "Dere", "Köprü", "Çarşı")
GROWTH = {"North": 1.2, "South": 0.9}
CLINICS = ("Alder Clinic", "Birch Clinic", "Cedar Clinic")
PRACTICES = len(CLINICS)
LISTS, GPS = (9100, 7300, 8200), (4.5, 3.2, 4.0)
# A header, with its value for a practice that counts and for a row that does not.
MARKS = (
    ("Status", "Active", "Dormant"),
    ("Close Date", "", "2019-03-31"),
    ("Tür", "Aile Sağlığı Merkezi", "Eczane"),
)
AGE_LABELS = (AGES, ("Under 15", "15-64", "Over 64"), ("<15", "15-64", ">64"))
PEOPLE_WORDS = ("population", "Nüfus", "MAHALLENİN NÜFUSU", "Einwohner", "Habitantes", "Usual residents")


class Area(NamedTuple):
    """`people` are by sex and age."""

    position: int
    code: str
    name: str
    ward: str
    people: dict

    @property
    def total(self):
        return sum(self.people.values())


def areas_of(names, first):
    chance = random.Random(first)
    return [
        Area(
            k,
            f"34{first + 7 * k:07}",
            name,
            list(GROWTH)[k % 2],
            {(s, a): chance.randrange(150, 900) for s in SEXES for a in AGES},
        )
        for k, name in enumerate(names)
    ]


TOWN, OTHERS = areas_of(NAMES, 10_100), areas_of(ELSEWHERE, 20_100)


def village_of(area):
    return ("Ashby", "Thorpe", "Yeniköy")[area.position // 3]


def minutes(area, practice):
    """None where there is no route."""
    return None if (area.position, practice) == (2, 1) else 3 + 2 * area.position + 5.5 * practice


class Upload:
    """`files` as a user would hand them over. `answers` are what that user would say if asked.

    `later_answers` are to questions that may come up, one after another.
    """

    def __init__(self, seed, folder):
        self._chance, self._folder = random.Random(seed), folder
        self.files, self.answers, self.picked = {}, {}, {}
        self.later_answers = {"totals": "leave-out"}
        self._id_form = self._pick("ids", "code", "prefix", "code and name", "name", "Mah.", "TÜİK")
        self._add_shapes()
        self._add_people()
        if self._pick("matrix", False, True):
            self._add_matrix()
        if self._pick("practices", self.picked["matrix"], True):
            self._add_practices()
        if self._pick("projections", False, True):
            self._add_projections()
        elif self._pick("villages", False, True):
            villages = [{"zone": area.code, "village": village_of(area)} for area in self._shuffled(TOWN)]
            self._add_table("villages", villages)
        if self._pick("roads", False, False, True):
            road = shapely.LineString([(29.0, 41.005), (29.08, 41.005)])
            self.files["network.geojson"] = geojson((road, {"id": 1}))
        if self._pick("zipped", False, False, True):
            self.files = {"all.zip": zipped(self.files)}

    def _pick(self, what, *options):
        self.picked[what] = self._chance.choice(options)
        return self.picked[what]

    def _shuffled(self, rows):
        return self._chance.sample(rows, len(rows))

    def _numbered(self, what, records):
        header = self._pick(f"row numbers in {what}", None, None, "FID", "OBJECTID", "Sıra No")
        return [({header: k} if header else {}) | record for k, record in enumerate(records, start=1)]

    def _add_shapes(self):
        parts = [(area, square(area.position)) for area in TOWN]
        if self._pick("island", False, False, True):
            parts.append((TOWN[1], shapely.box(29.012, 41.011, 29.013, 41.012)))
        self._has_wards = self._pick("wards in the shapes", False, True)
        if self._pick("councils", 1, 1, 2) == 1:
            self._add_layer("areas", parts)
        else:
            self._add_layer("west", [part for part in parts if part[0].position < 4])
            self._add_layer("east", [part for part in parts if part[0].position >= 4])

    def _add_layer(self, name, parts):
        areas, shapes = zip(*self._shuffled(parts), strict=True)
        records = [
            {"code": a.code, "name": a.name} | ({"ward": a.ward} if self._has_wards else {}) for a in areas
        ]
        records = self._numbered("the shapes", records)
        match self._pick("shapes", "geojson", "kml", "KML folders", "kmz", "wkt", "shp", "gpkg"):
            case "geojson":
                self.files[f"{name}.geojson"] = geojson(*zip(shapes, records, strict=True))
            case "KML folders":
                marks = [placemark(*feature) for feature in zip(records, shapes, strict=True)]
                folders = {"Park": marks[:2], "Centre": marks[2:]}
                self.files[f"{name}.kml"] = kml(
                    "".join(
                        f"<Folder><name>{n}</name>{''.join(some)}</Folder>" for n, some in folders.items()
                    )
                )
            case "kml" | "kmz" as kind:
                style = self._pick("fields", "Data", "SimpleData", "balloon")
                text = kml(
                    "".join(placemark(*feature, style) for feature in zip(records, shapes, strict=True))
                )
                self.files[f"{name}.{kind}"] = text if kind == "kml" else zipped({"doc.kml": text})
            case "wkt":
                self._add_table(name, [r | {"WKT": s.wkt} for r, s in zip(records, shapes, strict=True)])
            case kind:
                columns = {header: [record[header] for record in records] for header in records[0]}
                self.files |= gis_files(
                    self._folder, f"{name}.{kind}", shapes, columns, crs="EPSG:4326", encoding="UTF-8"
                )

    def _label(self, area):
        return {
            "code": area.code,
            "prefix": f"1400000US{area.code}",
            "code and name": f"{area.code} : {area.name}",
            "name": area.name,
            "Mah.": f"{area.name} Mah.",
            "TÜİK": f"Örnekil(Merkez/Merkez Bel./{area.name} Mah.)-{area.code[-5:]}",
        }[self._id_form]

    def _add_people(self):
        areas = self._shuffled(TOWN + OTHERS if self._pick("national", False, True) else TOWN)
        labelled = [(self._label(area), area.people, 1) for area in areas]
        if total := self._pick("total row", None, None, "Total", "Toplam", "Örnekil", "no id"):
            everyone = {cell: sum(area.people[cell] for area in areas) for cell in TOWN[0].people}
            labelled.insert(
                self._pick("total at", 0, len(areas)),
                ("" if total == "no id" else total, everyone, len(areas)),
            )
        layout = self._pick("layout", "total", "wide", "sexes", "long", "long with totals")
        key = self._pick("key", "area", "geography", "Mahalle", "Gebiet")
        value = self._pick("value", *PEOPLE_WORDS)
        ages = dict(zip(AGES, self._pick("ages", *AGE_LABELS), strict=True))
        now, earlier = (
            [
                {key: label} | row
                for label, people, count in labelled
                for row in _rows(layout, people, value, less * count, ages)
            ]
            for less in (0, 11)
        )
        match self._pick("years", None, None, "rows", "sheets"):
            case "rows":
                rows = [{"year": 2023} | row for row in earlier] + [{"year": 2024} | row for row in now]
                self._add_table("people", self._numbered("the table", rows))
                self.answers["rows"] = {"year": ("2024",)}
            case "sheets":
                self.files["people.xlsx"] = workbook({"2023": _grid(earlier), "2024": _grid(now)})
                self.answers["roles"] = {"people.xlsx: 2023": "unused", "people.xlsx: 2024": "table"}
            case _ if layout in ("sexes", "long") and self._pick("a sheet for each sex", False, True):
                sheets = {
                    sex: _grid(
                        [{h: c for h, c in row.items() if h != "sex"} for row in now if row["sex"] == sex]
                    )
                    for sex in SEXES
                }
                self.files["people.xlsx"] = workbook(sheets)
            case _ if layout == "total" and not total and self._pick("no header", False, True):
                self.files["people.csv"] = _csv([[row[key], row[value]] for row in now], ";")
            case _:
                self._add_table("people", self._numbered("the table", now))

    def _add_practices(self):
        sites = [{"id": f"P{k}", "name": name} for k, name in enumerate(CLINICS)]
        if mark := self._pick("rows that do not count", None, None, *MARKS):
            header, counts, does_not = mark
            sites = [site | {header: counts} for site in sites]
            sites.append({"id": "P7", "name": "Elm House", header: does_not})
            self.later_answers["practice_rows"] = {header: (counts,)}
        form = self._pick("coordinates", "two cells", "one cell", "millionths")
        if form == "millionths":
            self.later_answers["practice_crs"] = form
        for k, site in enumerate(sites):
            lon = round(29.013 + 0.02 * k, 3)
            if form == "one cell":
                site["location"] = f"41.005, {lon}"
            else:
                scale = 10**6 if form == "millionths" else 1
                site |= {"lon": round(lon * scale, 3), "lat": round(41.005 * scale, 3)}
        lists = [{"list size": size} for size in LISTS]
        staff = [{"GP headcount": 6, "GP FTE": gps} for gps in GPS]
        if self._pick("files of practices", 1, 3) == 1:
            blank = dict.fromkeys(lists[0] | staff[0], "")
            sites = [site | (lists[k] | staff[k] if k < PRACTICES else blank) for k, site in enumerate(sites)]
        else:
            for name, figures in {"lists": lists, "workforce": staff}.items():
                key = self._pick(f"key of {name}", "id", "PRAC_CODE", "org")
                self._add_table(name, self._shuffled([{key: f"P{k}"} | f for k, f in enumerate(figures)]))
        self._add_table("practices", sites)

    def _add_matrix(self):
        sites = [{"id": f"P{k}", "name": name} for k, name in enumerate(CLINICS)]
        by_name, turned = self._pick("by name", False, True), self._pick("turned", False, True)
        as_clock = self._pick("clock", False, True)
        marker = "" if as_clock else self._pick("no route", "", 99999, 2147483647)
        pairs = {}
        for area in TOWN:
            for k, site in enumerate(sites):
                ends = (area.name, site["name"]) if by_name else (area.code, site["id"])
                time = minutes(area, k)
                written = time and (f"00:{int(time):02}:{int(time % 1 * 60):02}" if as_clock else time)
                pairs[ends[::-1] if turned else ends] = written or marker
        match self._pick("matrix form", "long", "wide", "ArcGIS"):
            case "long":
                value = self._pick("header of the times", "minutes", "time_m")
                rows = [{"from_id": a, "to_id": b, value: time} for (a, b), time in pairs.items()]
            case "wide":
                starts = dict.fromkeys(start for start, _ in pairs)
                rows = [
                    {"minutes": a} | {b: t for (start, b), t in pairs.items() if start == a} for a in starts
                ]
            case _:
                rows = [
                    {
                        "Name": f"{a} - {b}",
                        "OriginID": k // 3,
                        "DestinationID": k % 3,
                        "DestinationRank": 1,
                        "Total_Minutes": time,
                    }
                    for k, ((a, b), time) in enumerate(pairs.items())
                ]
        self._add_table("travel", self._numbered("the matrix", self._shuffled(rows)))

    def _add_projections(self):
        if not self._has_wards:
            self._add_table(
                "lookup",
                self._numbered(
                    "the lookup", [{"zone": a.code, "ward": a.ward} for a in self._shuffled(TOWN)]
                ),
            )
        today = {ward: sum(area.total for area in TOWN if area.ward == ward) for ward in GROWTH}
        years = {
            ward: {2019: 0.95 * n, 2024: n, 2030: round(GROWTH[ward] * n, 1)} for ward, n in today.items()
        }
        if self._pick("projection form", "wide", "long") == "wide":
            rows = [{"ward": ward} | counts for ward, counts in years.items()]
        else:
            shares = {"Persons": 1, "Males": 0.5, "Females": 0.5}
            rows = [
                {"ward": ward, "year": year, "sex": sex, "value": round(count * share, 2)}
                for ward, counts in years.items()
                for year, count in counts.items()
                for sex, share in shares.items()
            ]
        self._add_table("projections", rows)

    def _add_table(self, name, records):
        rows = _grid(records)
        forms = (*["csv"] * 4, *["Turkish csv"] * 3, "xlsx", "xlsx", "ods", "spaces")
        form = self._pick(f"format of {name}", *forms)
        if form != "spaces" and self._pick(f"title in {name}", False, False, True):
            rows = [["Made-up figures"], [""], *rows, [""], ["Source: none at all"]]
        match form:
            case "spaces":
                quoted = ([f'"{c}"' if c == "" or " " in str(c) else str(c) for c in row] for row in rows)
                self.files[f"{name}.csv"] = "\n".join(map(" ".join, quoted))
            case "xlsx":
                self.files[f"{name}.xlsx"] = workbook({"Data": rows})
            case "ods":
                self.files[f"{name}.ods"] = ods(rows)
            case "csv":
                self.files[f"{name}.csv"] = _csv(rows, ",")
            case _:
                rows = [
                    [str(c).replace(".", ",") if isinstance(c, float) else c for c in row] for row in rows
                ]
                self.files[f"{name}.csv"] = _csv(rows, ";").encode("cp1254")


def _rows(layout, people, value, less, labels):
    def count(sex, age):
        return sum(
            n - less for (s, a), n in people.items() if sex in (s, "Persons") and age in (a, "All ages")
        )

    everyone = count("Persons", "All ages")
    match layout:
        case "total":
            return [{value: everyone, "Households": everyone // 3}]
        case "wide":
            return [{value: everyone} | {f"Aged {labels[age]}": count("Persons", age) for age in AGES}]
        case "sexes":
            return [{"sex": sex, value: count(sex, "All ages")} for sex in ("Persons", *SEXES)]
    sexes, ages = (SEXES, AGES) if layout == "long" else (("Persons", *SEXES), (*AGES, "All ages"))
    return [
        {"sex": sex, "age": labels.get(age, age), value: count(sex, age)} for sex in sexes for age in ages
    ]


def _grid(records):
    return [list(records[0]), *(list(record.values()) for record in records)]


def _csv(rows, separator):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue()
