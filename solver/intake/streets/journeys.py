"""What is asked of the streets and what they answer. Light to import, and both pass between processes."""

import hashlib
import json
from dataclasses import dataclass
from typing import NamedTuple

from solver.arrays import Flags, Floats, Ints
from solver.intake.streets.rules import Travel
from solver.messages import Message
from solver.region.base_map import BaseMap
from solver.region.distances import TravelMatrix


@dataclass(frozen=True, eq=False)
class Request:
    """`labels` name the units in messages. `hosts` may hold a centre. No `travel` asks only for the map.

    `today` is a row of units over a row of their centres. At most about `most_pairs` pairs are kept.
    """

    travel: Travel | None
    labels: tuple[str, ...]
    lon: Floats
    lat: Floats
    people: Floats
    hosts: Flags
    practices: Flags
    today: Ints
    most_pairs: int

    def digest(self) -> str:
        digest = hashlib.sha256(json.dumps([self.travel, self.labels, self.most_pairs]).encode())
        for values in (self.lon, self.lat, self.people, self.hosts, self.practices, self.today):
            digest.update(values.tobytes())
        return digest.hexdigest()[:24]


class Journeys(NamedTuple):
    """Every note has the extract's name as its value `streets`, by which it can be told from others."""

    minutes: TravelMatrix | None
    base_map: BaseMap
    notes: tuple[Message, ...]

    def to_bytes(self) -> bytes:
        notes = [note.to_dict() for note in self.notes]
        minutes = self.minutes and (self.minutes.packed(), self.minutes.size, self.minutes.measure)
        return json.dumps([minutes, self.base_map.packed, notes]).encode()

    @classmethod
    def from_bytes(cls, data: bytes) -> "Journeys":
        minutes, base_map, notes = json.loads(data)
        matrix = TravelMatrix.unpacked(*minutes) if minutes else None
        return cls(matrix, BaseMap(base_map), tuple(map(Message.from_dict, notes)))
