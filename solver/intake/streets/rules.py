"""What OpenStreetMap's tags mean for someone who walks, cycles or drives.

After the wiki's pages Key:access, Key:oneway, Key:maxspeed, Key:duration, Barriers, Tag:route=ferry and
"OSM tags for routing/Access restrictions". docs/streets.md lists each rule, and where we depart from them.
"""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

Mode = Literal["walk", "cycle", "drive"]
Tags = Mapping[str, str]

WALKING_KMH = 4.8
SLOWEST_WALK, FASTEST_WALK = 1.0, 10.0
CYCLING_KMH = 16.0
FERRY_KMH = 15.0

# The most specific comes first, and decides.
_MODE_KEYS = {
    "walk": ("foot",),
    "cycle": ("bicycle", "vehicle"),
    "drive": ("motorcar", "motor_vehicle", "vehicle"),
}
_LOCAL = {"destination", "customers", "residents"}
_OPEN = {"yes", "designated", "official", "permissive", "public", "discouraged", "dismount", *_LOCAL}
_CLOSED = {"no", "private", "permit", "use_sidepath", "delivery", "agricultural", "forestry", "military"}
_CLOSED |= {
    "restricted",
    "emergency",
    "emergency_vehicle",
    "psv",
    "bus",
    "minibus",
    "taxi",
    "share_taxi",
    "foot",
}

_DRIVING_KMH = {
    "motorway": 110,
    "motorway_link": 60,
    "trunk": 80,
    "trunk_link": 50,
    "primary": 50,
    "primary_link": 40,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 40,
    "tertiary_link": 30,
    "unclassified": 40,
    "residential": 30,
    "road": 30,
    "service": 15,
    "living_street": 10,
}
_OTHER_DRIVING_KMH = 15
_MOTORWAYS = {"motorway", "motorway_link"}
_RIDDEN = _DRIVING_KMH.keys() - _MOTORWAYS | {"track", "path", "cycleway", "ferry"}
_WALKED = {
    "footway",
    "pedestrian",
    "steps",
    "bridleway",
    "corridor",
    "elevator",
    "crossing",
    "platform",
    "pier",
}
_OPEN_BY_DEFAULT = {"walk": _RIDDEN | _WALKED, "cycle": _RIDDEN, "drive": set(_DRIVING_KMH)}
_NO_WAY = {"construction", "proposed", "planned", "abandoned", "disused", "razed", "no", "raceway"}

_KMH_OF = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_ZONE_KMH = {"urban": 50, "rural": 90, "trunk": 100, "motorway": 120, "none": 130, "living_street": 10}
_ZONE_KMH |= {"walk": 7, "nsl_restricted": 48, "nsl_single": 97, "nsl_dual": 113}

_DIRECTIONS = dict.fromkeys(["yes", "true", "1"], (True, False))
_DIRECTIONS |= dict.fromkeys(["-1", "reverse"], (False, True))
_DIRECTIONS |= dict.fromkeys(["no", "false", "0", "alternating"], (True, True))
# Its direction changes with the hour, so no journey can count on it.
_DIRECTIONS["reversible"] = (False, False)
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")

_WALLS = {"wall", "fence", "hedge", "retaining_wall", "ditch"}
_STILES = {"stile", "turnstile", "full-height_turnstile", "kissing_gate"}
_STOPPED_BY = {"walk": _WALLS, "cycle": _WALLS | _STILES}
# Any other barrier stops a car, even one of no stated kind.
_CARS_PASS = {
    "gate",
    "lift_gate",
    "swing_gate",
    "sliding_gate",
    "sliding_beam",
    "bump_gate",
    "hampshire_gate",
}
_CARS_PASS |= {"cattle_grid", "toll_booth", "border_control", "checkpoint", "sally_port", "entrance", "arch"}
_CARS_PASS |= {"height_restrictor", "kerb", "no"}
_CAR_METRES = {"maxwidth": 1.9, "maxheight": 2.0}

_ACCESS_KEYS = {"access", *(key for keys in _MODE_KEYS.values() for key in keys)}
KEYS = frozenset(
    {"highway", "route", "railway", "man_made", "junction", "motorroad", "area", "tunnel", "duration"}
    | {"service", "impassable", "status", "smoothness", "kerb", *_CAR_METRES}
    | {"barrier", "locked", "oneway", *_CYCLEWAYS, *(f"oneway:{key}" for key in _ACCESS_KEYS)}
    | {key + side for key in ("maxspeed", *_ACCESS_KEYS) for side in ("", ":forward", ":backward")}
)


class Travel(NamedTuple):
    """Whatever the mode, people walk between their point and the street."""

    mode: Mode = "walk"
    walking_kmh: float = WALKING_KMH


class Passage(NamedTuple):
    """Speeds in km/h along a way and against it; 0 where that is not allowed.

    `minutes` is a ferry's time for the whole way, or 0. A journey may begin or end on a way that is
    `joinable`, and may use a `local` one only at its beginning or its end.
    """

    forward: float = 0
    backward: float = 0
    minutes: float = 0
    joinable: bool = False
    local: bool = False


def class_of(tags: Tags) -> str | None:
    """None for what is no way to travel on."""
    if tags.get("route") == "ferry":
        return "ferry"
    if "highway" in tags:
        return None if tags["highway"] in _NO_WAY else tags["highway"]
    if tags.get("railway") == "platform":
        return "platform"
    return "pier" if tags.get("man_made") == "pier" else None


def passage(tags: Tags, travel: Travel) -> Passage:
    if (kind := class_of(tags)) is None or _is_impassable(tags, kind, travel.mode):
        return Passage()
    access = [_access(tags, kind, travel.mode, side) for side in (":forward", ":backward")]
    directions = _directions(tags, kind, "walk" if "dismount" in access else travel.mode)
    forward, backward = (
        _speed(tags, kind, travel, side, value) if allowed and value in _OPEN else 0
        for side, value, allowed in zip((":forward", ":backward"), access, directions, strict=True)
    )
    return Passage(
        forward,
        backward,
        minutes=duration_of(tags) if kind == "ferry" else 0,
        joinable=not (kind == "ferry" or _is_motorway(tags, kind) or tags.get("tunnel") == "yes"),
        local=travel.mode == "drive" and not _LOCAL.isdisjoint(access),
    )


def is_barred(tags: Tags, mode: Mode) -> bool:
    """Whether a barrier on a way stops this mode. A gate is taken to open unless its tags say otherwise."""
    if tags.get("locked") == "yes":
        return _stated(tags, _MODE_KEYS[mode][:1]) not in _OPEN
    if mode == "drive" and _is_too_tight(tags):
        return True
    if value := _stated(tags, (*_MODE_KEYS[mode], "access")):
        return value in _CLOSED
    if mode == "drive":
        return tags.get("barrier") not in _CARS_PASS or tags.get("kerb") == "raised"
    return tags.get("barrier") in _STOPPED_BY[mode]


def ferry_leg(leg: Tags, route: Tags) -> Tags:
    """A leg's tags within a ferry route. It carries whom the route carries, unless it says so itself."""
    passed_over = {"duration", *(() if _ACCESS_KEYS.isdisjoint(leg) else _ACCESS_KEYS)}
    return {key: value for key, value in route.items() if key not in passed_over} | dict(leg)


def _is_impassable(tags: Tags, kind: str, mode: Mode) -> bool:
    """Whatever its access tags say."""
    if tags.get("impassable") == "yes" or tags.get("status") == "impassable":
        return True
    return mode == "drive" and (
        tags.get("smoothness") == "impassable"
        or tags.get("service") == "emergency_access"
        or (kind != "ferry" and _is_too_tight(tags))
    )


def _is_too_tight(tags: Tags) -> bool:
    return any(0 < _metres(tags[key]) < car for key, car in _CAR_METRES.items() if key in tags)


def _metres(text: str) -> float:
    """From 1.8, 1.8 m or 6'6"; 0 if it is none of them."""
    if found := re.fullmatch(r"([0-9]{1,2})'(?: ?([0-9]{1,2})\")?", text.strip()):
        return 0.0254 * (12 * int(found[1]) + int(found[2] or 0))
    found = re.fullmatch(r"([0-9]{1,2}(?:\.[0-9]+)?) ?m?", text.strip())
    return float(found[1]) if found else 0


def _is_motorway(tags: Tags, kind: str) -> bool:
    return kind in _MOTORWAYS or tags.get("motorroad") == "yes"


def _stated(tags: Tags, keys: tuple[str, ...], side: str = "") -> str | None:
    """Values that say nothing, such as "unknown", are passed over. Of a list, the most open counts."""
    for key in keys:
        values = {value.strip() for value in tags.get(key + side, tags.get(key, "")).split(";")}
        if not values.isdisjoint(keys):  # Such as access=foot.
            return "yes"
        if known := values & _OPEN or values & _CLOSED:
            return max(known)
    return None


def _access(tags: Tags, kind: str, mode: Mode, side: str) -> str:
    keys = _MODE_KEYS[mode]
    if kind in _OPEN_BY_DEFAULT[mode] and (mode == "drive" or not _is_motorway(tags, kind)):
        return _stated(tags, (*keys, "access"), side) or "yes"
    # access=yes opens no footpath to cars, and vehicle=yes no motorway to bicycles.
    if stated := _stated(tags, keys[:1] if mode == "cycle" else keys, side):
        return stated
    may_push = mode == "cycle" and kind in _WALKED and _access(tags, kind, "walk", side) in _OPEN
    return "dismount" if may_push else "no"


def _directions(tags: Tags, kind: str, mode: Mode) -> tuple[bool, bool]:
    for key in _MODE_KEYS[mode]:
        if stated := _DIRECTIONS.get(tags.get(f"oneway:{key}", "")):
            return stated
    contraflow = mode == "cycle" and any(tags.get(key, "").startswith("opposite") for key in _CYCLEWAYS)
    if mode == "walk" or contraflow or tags.get("area") == "yes":
        return True, True
    implied = kind in _MOTORWAYS or tags.get("junction") in ("roundabout", "circular")
    return _DIRECTIONS.get(tags.get("oneway", ""), (True, not implied))


def _speed(tags: Tags, kind: str, travel: Travel, side: str, access: str) -> float:
    if kind == "ferry":
        return FERRY_KMH
    if travel.mode == "walk" or access == "dismount" or kind == "steps":
        return travel.walking_kmh
    limit = _limit(tags.get(f"maxspeed{side}", "")) or _limit(tags.get("maxspeed", ""))
    if travel.mode == "cycle":
        return min(limit or CYCLING_KMH, CYCLING_KMH)
    return limit or _DRIVING_KMH.get(kind, _OTHER_DRIVING_KMH)


def _limit(text: str) -> float | None:
    """Such as 50, 30 mph, DE:zone30 or RO:urban. Of a list, the first counts."""
    text = text.partition(";")[0].strip().lower()
    if found := re.fullmatch(r"(?:[a-z-]+:(?:zone:?)?)?([0-9]{1,3}(?:\.[0-9]+)?) ?([a-z/]*)", text):
        unit = found[2] or ("mph" if text.startswith(("gb:", "uk:", "us:")) else "")
        return float(found[1]) * _KMH_OF.get(unit, 0) or None
    return _ZONE_KMH.get(text.rpartition(":")[2])


def duration_of(tags: Tags) -> float:
    """In minutes, from mm, hh:mm, hh:mm:ss or ISO 8601; 0 if it is none of them."""
    for form in (
        r"()([0-9]{1,4})()",
        r"([0-9]{1,3}):([0-9]{2})(?::([0-9]{2}))?",
        r"PT(?:([0-9]{1,3})H)?(?:([0-9]{1,4})M)?(?:([0-9]{1,5})S)?",
    ):
        if found := re.fullmatch(form, tags.get("duration", "").strip()):
            hours, minutes, seconds = (int(part or 0) for part in found.groups())
            return 60 * hours + minutes + seconds / 60
    return 0
