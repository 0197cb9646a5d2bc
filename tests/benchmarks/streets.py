"""Travel times for a large region: python -m tests.benchmarks.streets

`prepare --streets` runs on a generated city in which every node is a junction, so that nothing can be
contracted, and a river with few bridges. The baseline searches the whole network from a sample of the
sites, on a graph built without the product. Its times also check those that were written.
"""

import argparse
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import osmium
import pandas as pd
from osmium.osm.mutable import Node, Way
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from tests.networks import KMH, degrees
from tests.services import GP_DISTRICTS

SPACING, NODES_A_WAY, NODES_BETWEEN_BRIDGES, SAMPLED = 40, 8, 50, 20
MOST_SECONDS, MOST_MEGABYTES = 300, 2000


def write_city(path, side, random):
    """Gives the nodes in metres, and the ends of each piece of street."""
    number = np.arange(side**2).reshape(side, side)
    points = SPACING * (np.column_stack(np.divmod(number.ravel(), side)) - side / 2)
    points += random.uniform(-12, 12, points.shape)
    streets = list(number)
    for k, across in enumerate(number.T):
        streets += np.array_split(across, 2) if k % NODES_BETWEEN_BRIDGES else [across]
    ways = [
        street[k : k + NODES_A_WAY + 1] for street in streets for k in range(0, len(street) - 1, NODES_A_WAY)
    ]
    with osmium.SimpleWriter(path) as writer:
        for k, location in enumerate(zip(*degrees(*points.T), strict=True)):
            writer.add_node(Node(id=k + 1, location=location))
        for k, way in enumerate(ways):
            tags = {"highway": "residential", "name": f"Street {k // 10}"}
            writer.add_way(Way(id=k + 1, nodes=(way + 1).tolist(), tags=tags))
    return points, np.concatenate([[way[:-1], way[1:]] for way in ways], axis=1)


def main(folder, units, nodes):
    random, folder = np.random.default_rng(0), Path(folder)
    points, ends = write_city(folder / "city.osm.pbf", int(np.ceil(nodes**0.5)), random)
    crowding = np.exp(-3 * np.linalg.norm(points, axis=1) / np.abs(points).max())
    homes = random.choice(len(points), units, replace=False, p=crowding / crowding.sum())
    lon, lat = degrees(*points[homes].T)
    table = {"id": [f"u{k}" for k in range(units)], "lon": lon, "lat": lat}
    pd.DataFrame(table | {"population": random.integers(1500, 2700, units)}).to_csv(
        folder / "u.csv", index=False
    )

    began = time.monotonic()
    options = "--streets", "city.osm.pbf", "--walking-speed", str(KMH), "--out", "city.csv"
    subprocess.run([*GP_DISTRICTS, "prepare", "u.csv", *options], cwd=folder, check=True)
    seconds, used = time.monotonic() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)

    minutes = 0.06 * np.linalg.norm(points[ends[0]] - points[ends[1]], axis=1) / KMH
    graph = sparse.csr_array((np.tile(minutes, 2), (ends.ravel(), ends[::-1].ravel())))
    began = time.process_time()
    truth = dijkstra(graph, indices=homes[:SAMPLED])[:, homes]
    baseline = (time.process_time() - began) * units / SAMPLED
    pairs = pd.read_csv(folder / "city.distances.csv")
    unit, site = (pairs[end].str[1:].astype(int).to_numpy() for end in ("unit", "site"))
    known = site < SAMPLED
    error = np.abs(pairs["distance"][known] - truth[site[known], unit[known]]).max()

    print(f"{units:,} units on {len(points):,} nodes: {len(pairs):,} pairs")
    print(f"prepare: {seconds:.0f} s, {used.ru_utime + used.ru_stime:.0f} processor s, {megabytes:,.0f} MB")
    print(f"baseline, a whole search from every site: {baseline:.0f} processor s, from {SAMPLED} sites")
    print(f"largest difference in {known.sum():,} pairs: {error:.3f} min")
    return seconds < MOST_SECONDS and megabytes < MOST_MEGABYTES and error < 0.05


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--units", type=int, default=7_500)
    parser.add_argument("--nodes", type=int, default=500_000)
    parser.add_argument("--folder", help="Keep the city and its region here.")
    with tempfile.TemporaryDirectory() as name:
        settings = vars(parser.parse_args())
        raise SystemExit(not main(settings.pop("folder") or name, **settings))
