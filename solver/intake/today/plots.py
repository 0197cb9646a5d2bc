"""Plots where a centre could be built."""

import numpy as np

from solver.intake.columns.guesses import name_column
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.today.inside import FAR_KM, km_from
from solver.intake.today.placing import Placed, report_places
from solver.intake.today.register import site_id_column
from solver.intake.today.sites import Sites, with_sites
from solver.intake.units.units import read_ids, read_names
from solver.messages import listing, say
from solver.region.region import Region


def with_plots(reading: Reading, region: Region, table: Table, placed: Placed) -> tuple[Region, list[str]]:
    """Also the new units' ids as the file has them. A plot just over the border may serve the region."""
    key = reading.column("site_id", table, site_id_column(table, "site"))
    ids = read_ids(reading, table, key, "site_id")
    names = read_names(table, reading.column("site_name", table, name_column(table)), ids)
    report_places(reading, table, ids, placed, np.ones(len(table), dtype=bool))
    found = np.flatnonzero(placed.is_found)
    is_near = km_from(region, placed.lon[found], placed.lat[found]) <= FAR_KM
    if len(found) and not is_near.any():
        fault = say("{file}: no plot lies in or near the region. Check its coordinates.", file=table.name)
        reading.fault(fault, "site_lon", "site_lat", "site_crs")
    elif not is_near.all():
        far = listing(names[k] for k in found[~is_near])
        reading.note(
            say("{file}: {names} lie far outside the region, and were left out.", file=table.name, names=far)
        )
    kept = found[is_near]
    sites = Sites(
        table.name, [ids[k] for k in kept], [names[k] for k in kept], placed.lon[kept], placed.lat[kept]
    )
    return with_sites(reading, region, sites, "plot"), sites.ids
