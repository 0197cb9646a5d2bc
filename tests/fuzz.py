"""Damage small files at random, and list what gives anything but a region or a message. Not run in CI.

python -m tests.fuzz [SECONDS] [SEED]
"""

import io
import json
import random
import re
import sys
import tempfile
import time
import traceback
import warnings
import zipfile
from pathlib import Path

from tests import formats
from tests.solver.intake import test_larger_areas, test_projections, test_travel
from tests.solver.intake.files import test_shape_formats, test_spreadsheets, test_tables
from tests.uploads import PRACTICES, UNITS, draft_of, gis_files, workbook, zipped

TOKENS = [
    *b"0 -1 1e999 1e308 nan inf 99999999999999999999 2030 1.234 1,5 0:00 90+".split(),
    *b"Total null true [] {} [[]]".split(),
    *(bytes([byte]) for byte in b"\0\xff\xc3\"',;|\t\r\n<>&:-() "),
    *(text.encode() for text in ("", "²", "٣", "İ", " - ", "_xD800_", "\\ud800", "9" * 5000)),
]
SLOW_SECONDS = 2


def samples(folder):
    """Sets of files, of which the last is the one to damage."""
    alone = test_shape_formats.FILES | {n: test_spreadsheets.FILES[n] for n in ("page.xls", "text.xls")}
    yield from ({name: data} for name, data in alone.items() if len(data) < 10_000)
    yield from ({"u.csv": data} for data in test_tables.SAVED_AS.values())
    yield from ({"t.json": json.dumps(formats.topology())}, {"t.kml": formats.town_kml("balloon")}) * 3
    yield {"u.zip": zipped({"u.csv": UNITS})}
    yield {"u.csv": 'id,at,population\n1kmN3210E4321,"41.01, 29.02",5\n1kmN3210E4322,"41.02, 29.03",6\n'}
    yield {"u.csv": 'id,at,population\nA,"41.01, 29.02",5\nB,"41.02, 29.03",6\n'}
    yield {"u.csv": "id;at;population\nA;41°00'30\"N 29°01'E;5\nB;41.02° N, 29.03° E;6\n"}
    yield {"u.csv": "id;x;y;population\n1kmN3210E4321;4321500;3210500;5\n1kmN3210E4322;4322500;3210500;6\n"}
    yield {"u.csv": UNITS, "t.csv": ";;Insgesamt\n01;m;5\n;w;6\n02;m;5\n;w;7\n03;m;8\n;w;6\n"}
    yield {"u.csv": UNITS, "t.csv": "||Sütunlar|\nSatırlar||Nüfus|\n2030|01|5|\n|02|7|\n|03|7|\n"}
    for text in (test_travel.FORMS | test_travel.ROUTERS).values():
        yield {"u.csv": UNITS, "practices.csv": PRACTICES, "travel.csv": text}
    yield from ({"u.csv": UNITS, "projections.csv": text} for text in test_projections.FORMS.values())
    for text in test_larger_areas.FORMS.values():
        yield {
            "u.csv": test_larger_areas.UNITS,
            "lookup.csv": test_larger_areas.LOOKUP,
            "projections.csv": text,
        }
    yield from [test_larger_areas.files_with(test_larger_areas.WIDE)] * 2
    parts = gis_files(folder, "a.shp", formats.SHAPES, formats.COLUMNS, crs="EPSG:4326", encoding="UTF-8")
    for last in ("a.dbf", "a.cpg", "a.shp"):
        yield {name: data for name, data in parts.items() if name != last} | {last: parts[last]}
    yield {"u.xlsx": workbook({"A": test_tables.TYPED})}


def damaged(data, chance):
    if data.startswith(b"PK") and chance.random() < 0.7:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(list(files))
        return zipped(files | {name: damaged(files[name], chance)})
    for _ in range(chance.choice([1, 1, 2, 5])):
        pieces = re.findall(chance.choice([rb"[\w.]+|\W", rb"[\w.]+|\W", rb".*\n?", rb"(?s)."]), data) or [
            b""
        ]
        at, other = chance.randrange(len(pieces)), chance.choice(pieces)
        match chance.randrange(6):
            case 0:
                del pieces[at : at + chance.choice([1, 3, len(pieces)])]
            case 1:
                pieces.insert(at, other)
            case 2:
                pieces[at] = other
            case 3:
                token = chance.choice(TOKENS)
                pieces = [token if piece == other else piece for piece in pieces]
            case _:
                pieces[at] = chance.choice(TOKENS)
        data = b"".join(pieces)
    return data


def main(seconds=60, seed=0):
    warnings.simplefilter("error", RuntimeWarning)
    chance, found, runs = random.Random(seed), set(), 0
    with tempfile.TemporaryDirectory() as folder:
        cases = list(samples(Path(folder)))
    while (start := time.process_time()) < seconds:
        files = dict(chance.choice(cases))
        name, data = files.popitem()
        files[name] = damaged(data.encode() if isinstance(data, str) else data, chance)
        runs += 1
        try:
            draft = draft_of(files, skip_unmatched=chance.random() < 0.3)
            assert draft.region or [str(fault) for fault in draft.report.faults], "no region and no message"
            assert time.process_time() - start < SLOW_SECONDS, "slow"
        except Exception as error:
            our_frames = [
                frame
                for frame in traceback.extract_tb(error.__traceback__)
                if "site-packages" not in frame.filename
            ]
            if (place := f"{Path(our_frames[-1].filename).name}:{our_frames[-1].lineno}") not in found:
                found.add(place)
                print(f"{place} {error!r:.150}\n    {name} {files[name]!r:.400}", flush=True)
    print(f"{runs:,} files, {len(found)} faults")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
