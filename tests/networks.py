"""Made-up OpenStreetMap extracts, drawn in metres east and north of a point."""

from xml.sax.saxutils import quoteattr

import numpy as np
import osmium
from pyproj import Proj

from solver.intake.streets.route import route
from solver.intake.streets.rules import Travel
from solver.intake.travel.over_streets import request_for
from tests.samples import region_at

# Not the product's own projection, so that its lengths are checked too.
_FLAT = Proj(proj="tmerc", lon_0=29, lat_0=41, ellps="WGS84")
# 100 m a minute.
KMH = 6


def degrees(x, y):
    return _FLAT(x, y, inverse=True)


def metres(lon, lat):
    return _FLAT(lon, lat)


def region_of_points(points, **extras):
    lon, lat = degrees(*np.array(points, dtype=float).T)
    return region_at(lon, lat, np.full(len(lon), 70), np.full(len(lon), 30), **extras)


def table_of(**points):
    """A CSV of units with 1,000 people each, which serves for practices too."""
    rows = ("{},{:.7f},{:.7f},1000".format(name, *degrees(*point)) for name, point in points.items())
    return "\n".join(["id,lon,lat,population", *rows])


class Town:
    """Ways that pass through the same point share a node. In tags, `__` stands for a colon."""

    def __init__(self, folder=None, sign=1):
        self.folder, self.nodes, self.ways, self.relations, self._sign = folder, {}, [], [], sign

    def node(self, point, **tags):
        number, known = self.nodes.setdefault(tuple(point), (self._sign * (len(self.nodes) + 1), {}))
        known.update(_tags(tags))
        return number

    def line(self, *points, **tags):
        self.ways.append((self._sign * (len(self.ways) + 1), [self.node(p) for p in points], _tags(tags)))
        return self.ways[-1][0]

    def street(self, *points, highway="residential", **tags):
        return self.line(*points, highway=highway, **tags)

    def relation(self, *ways, **tags):
        self.relations.append((len(self.relations) + 1, ways, _tags(tags)))

    def grid(self, count, spacing):
        for k in range(count):
            self.street(*((k * spacing, j * spacing) for j in range(count)))
            self.street(*((j * spacing, k * spacing) for j in range(count)))
        return self

    def xml(self, ways_first=False):
        def element(kind, number, inside, tags, place=""):
            inside += "".join(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in tags.items())
            return f'<{kind} id="{number}"{place}>{inside}</{kind}>'

        nodes = [
            element("node", number, "", tags, ' lon="{:.7f}" lat="{:.7f}"'.format(*degrees(*point)))
            for point, (number, tags) in self.nodes.items()
        ]
        ways = [
            element("way", k, "".join(f'<nd ref="{n}"/>' for n in known), tags)
            for k, known, tags in self.ways
        ]
        relations = [
            element("relation", k, "".join(f'<member type="way" ref="{w}" role=""/>' for w in known), tags)
            for k, known, tags in self.relations
        ]
        body = [*ways, *reversed(nodes)] if ways_first else [*nodes, *ways]
        return "\n".join(
            ['<?xml version="1.0"?>', '<osm version="0.6">', *body, *relations, "</osm>"]
        ).encode()

    def write(self, name="town.osm", **options):
        path = self.folder / name
        if name.endswith(".pbf"):
            with osmium.SimpleWriter(path, overwrite=True) as writer:
                osmium.apply(osmium.io.FileBuffer(self.xml(), "osm"), writer)
        else:
            path.write_bytes(self.xml(**options))
        return path

    def journeys(self, *points, mode="walk", path=None):
        request = request_for(region_of_points(points), mode and Travel(mode, KMH))
        return route(path or self.write(), "town.osm", request)

    def minutes(self, *points, **options):
        """From each point, in rows, to each."""
        everyone = np.arange(len(points))
        return self.journeys(*points, **options).minutes.block(everyone, everyone)

    def there_and_back(self, first, second, **options):
        minutes = self.minutes(first, second, **options)
        return minutes[0, 1], minutes[1, 0]


def _tags(tags):
    return {key.replace("__", ":"): str(value) for key, value in tags.items()}
