"""What a lookup says of each unit, such as its ward or its district."""

from collections.abc import Sequence

import numpy as np

from solver.intake.files.table import Table
from solver.intake.joins.join import find_units
from solver.intake.joins.keys import SOURCE
from solver.intake.joins.matching import NOWHERE
from solver.intake.reading import Reading, columns_of
from solver.messages import say


def look_up(
    reading: Reading, ids: Sequence[str], units: Table, lookup: Table
) -> dict[str, list[list[str]]] | None:
    """For each of the lookup's other columns, each unit's texts: several if it lists smaller parts."""
    missing = say(
        "{file}: which column holds the units' ids? It has: {columns}.",
        file=lookup.name,
        columns=columns_of(lookup),
    )
    key = find_units(reading, "lookup_unit", units, ids, lookup, missing)
    if key is None:
        return None
    rows = np.flatnonzero(key.units != NOWHERE)
    ours, owners = lookup.take(rows), key.units[rows].tolist()
    columns: dict[str, list[list[str]]] = {}
    for header in (header for header in lookup.columns if header not in (key.header, SOURCE)):
        columns[header] = [[] for _ in ids]
        for unit, text in zip(owners, ours.texts(header), strict=True):
            columns[header][unit].append(text)
    return columns
