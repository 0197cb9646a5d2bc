"""The regions that a server offers: its demos and files, and what visitors upload.

An *id* is what links carry. A *key* names content that never changes, and is what plans carry. They
differ only for a demo, whose id stays the same if a release changes its figures.
"""

import secrets
import threading
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from dashboard.service.planner.limits import MOST_UPLOADS, WRITES_A_MINUTE, Pace
from dashboard.service.store import regions as stored
from dashboard.service.store.base import Refused, Store, StoreAway
from dashboard.service.store.records import is_id
from dashboard.service.store.upkeep import delete_region
from solver.messages import say
from solver.problem import Problem, build_problem
from solver.region.read import DEMOS, read_region
from solver.region.region import Region
from solver.region.starting import starting_scenario
from solver.region.stored import fingerprint, region_to_bytes
from solver.scenario import Scenario

STASH = "stash/"
STASH_LIFETIME = 2 * 3600


class RegionEntry(NamedTuple):
    id: str
    name: str
    uploaded: bool = False


@dataclass(frozen=True, eq=False)
class _Held:
    key: str
    region: Region

    @cached_property
    def start(self) -> Scenario:
        return starting_scenario(self.region)

    @cached_property
    def data(self) -> bytes:
        return region_to_bytes(self.region)


class Regions:
    """The part of the Planner that deals with regions."""

    def __init__(self, store: Store, view_only: bool) -> None:
        self._store, self.view_only = store, view_only
        self._given: dict[str, _Held] = {}
        self._demos: dict[str, _Held] = {}
        # Thirty visitors who arrive together should load a region once, and share it.
        self._loading = threading.RLock()
        self._stored = lru_cache(maxsize=8)(partial(_load, store))
        self._problems = lru_cache(maxsize=64)(_problem)
        self._writes = Pace(WRITES_A_MINUTE)

    def regions(self, owner: str | None = None) -> list[RegionEntry]:
        """The first is the one to open on. Nobody sees another's uploads."""
        names = {region_id: held.region.name for region_id, held in self._given.items()}
        listed = [RegionEntry(*entry) for entry in (names | DEMOS).items()]
        uploads = stored.uploads_of(self._store, owner) if owner else {}
        return listed + [RegionEntry(key, name, uploaded=True) for key, name in uploads.items()]

    def is_stored(self, region_id: str) -> bool:
        return is_id(region_id) and not self._is_gone(stored.REGION + region_id)

    def region(self, region_id: str) -> Region:
        return self._held(region_id).region

    def starting_scenario(self, region_id: str) -> Scenario:
        return self._held(region_id).start

    def problem(self, region_id: str, scenario: Scenario) -> Problem:
        return self._problems(self._held(region_id), scenario.model_dump_json())

    def add_region(self, region: Region, scenario: Scenario | None = None) -> str:
        """List a region ahead of the demos. The same content always gets the same id."""
        return self._list(_Held(fingerprint(region), region), scenario)

    def list_stored(self, region_id: str, scenario: Scenario | None = None) -> str:
        """List a region that is only in the store, as after importing a bundle."""
        return self._list(self._held(region_id), scenario)

    def add_upload(self, region: Region, scenario: Scenario, owner: str) -> str:
        self._admit_upload()
        if len(stored.uploads_of(self._store, owner)) >= MOST_UPLOADS:
            raise Refused(say("You can keep {most} regions here. Delete one first.", most=MOST_UPLOADS))
        return stored.save_upload(self._store, replace(region, start=scenario), owner)

    def owns(self, region_id: str, owner: str) -> bool:
        return region_id in stored.uploads_of(self._store, owner)

    def delete_upload(self, region_id: str, owner: str) -> None:
        """Its plans go with it, and links to them stop working."""
        self._refuse_if_view_only()
        if not self.owns(region_id, owner):
            raise Refused(say("Only the browser that uploaded a region can delete it."))
        delete_region(self._store, region_id)
        stored.forget_upload(self._store, region_id, owner)

    def stash(self, data: bytes) -> str:
        """Keep an upload in progress for two hours, where every dashboard on this store finds it."""
        self._admit_upload()
        token = secrets.token_hex(12)
        self._store.put(STASH + token, data, STASH_LIFETIME)
        return token

    def unstash(self, token: str) -> bytes | None:
        return self._store.get(STASH + token) if is_id(token) else None

    def _list(self, held: _Held, scenario: Scenario | None) -> str:
        if scenario:
            build_problem(held.region, scenario)
            held = _Held(held.key, replace(held.region, start=scenario))
        region_id = self._id_of(held)
        self._given[region_id] = held
        return region_id

    def _held(self, region_id: str) -> _Held:
        if not (is_id(region_id) or region_id in list(DEMOS)):
            raise stored.UnknownRegion
        if held := self._given.get(region_id):
            return held
        if region_id in DEMOS:
            return self._demo(region_id)
        if self._is_gone(stored.REGION + region_id):
            raise stored.UnknownRegion
        with self._loading:
            return self._stored(region_id)

    def _is_gone(self, key: str) -> bool:
        """Others may delete what this process remembers. While the store is away, memory serves."""
        with suppress(StoreAway):
            return not self._store.has(key)
        return False

    def _demo(self, name: str) -> _Held:
        if name not in self._demos:
            with self._loading:
                if name not in self._demos:
                    region = read_region(name)
                    self._demos[name] = _Held(fingerprint(region), region)
        return self._demos[name]

    def _id_of(self, held: _Held) -> str:
        namesakes = (demo for demo, name in DEMOS.items() if name == held.region.name)
        return next((demo for demo in namesakes if self._demo(demo).key == held.key), held.key)

    def _share(self, held: _Held) -> None:
        """Put a demo or a file where workers, and later servers, find it. Mends a damaged copy."""
        key = stored.REGION + held.key
        if held in (*self._given.values(), *self._demos.values()) and self._store.get(key) != held.data:
            self._store.put(key, held.data)

    def _admit_upload(self) -> None:
        self._refuse_if_view_only()
        self._writes.admit()

    def _refuse_if_view_only(self) -> None:
        if self.view_only:
            raise Refused(say("This server only shows stored plans. It solves nothing and takes no files."))


def _load(store: Store, key: str) -> _Held:
    return _Held(key, stored.load_region(store, key))


def _problem(held: _Held, scenario_json: str) -> Problem:
    return build_problem(held.region, Scenario.model_validate_json(scenario_json))
