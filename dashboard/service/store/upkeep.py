"""Sizing and pruning a store. Nothing here happens unless somebody asks."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.fronts import FRONT, fronts_in
from dashboard.service.store.plans import LOADED, PLAN, SHARED, load_plan, loaded_since
from dashboard.service.store.regions import RECENT, REGION, is_upload


class Size(NamedTuple):
    entries: int
    bytes: int


def sizes(store: Store, keys: list[str]) -> dict[str, Size]:
    """By kind: the start of a key, such as `plan/`."""
    entries: Counter[str] = Counter()
    lengths: Counter[str] = Counter()
    for key in keys:
        kind = "".join(key.partition("/")[:2])
        entries[kind] += 1
        lengths[kind] += len(store.get(key) or b"")
    return {kind: Size(entries[kind], lengths[kind]) for kind in entries}


def plan_regions(store: Store) -> Iterator[tuple[str, str | None]]:
    """Each plan's id and its region's key, which is None if the plan is damaged."""
    for plan_id in ids_under(store, PLAN):
        try:
            if stored := load_plan(store, plan_id):
                yield plan_id, stored.region
        except Damaged:
            yield plan_id, None


def ids_under(store: Store, kind: str) -> list[str]:
    return [key.removeprefix(kind) for key in store.keys(kind)]


def prunable(store: Store, made_before: float) -> list[str]:
    """The keys of all that nobody pinned or copied, in an order that is safe to be cut short.

    A shared plan keeps its whole front, since its link shows that too. Uploads, shortlists and the long
    parts of links stay.
    """
    kept_plans, kept_fronts = set(ids_under(store, SHARED)), {}
    # Listed before the fronts are read, so that a plan stored meanwhile is not taken for a stray.
    regions, plans, fronts = ids_under(store, REGION), dict(plan_regions(store)), store.keys(FRONT)
    for key, front in fronts_in(store):
        ids = {solve.id for solve in front.solves}
        if front.made >= made_before or not kept_plans.isdisjoint(ids):
            kept_fronts[key] = front
    kept_plans.update(solve.id for front in kept_fronts.values() for solve in front.solves)
    kept_plans.update(loaded_since(store, made_before))
    in_use = {front.region for front in kept_fronts.values()} | {plans.get(each) for each in kept_plans}
    unused = [key for key in regions if key not in in_use and not is_upload(key)]
    return [
        *(key for key in fronts if key not in kept_fronts),
        *(PLAN + plan_id for plan_id in plans if plan_id not in kept_plans),
        *(key for key in store.keys(LOADED) if key.rpartition("/")[2] not in kept_plans),
        *(kind + key for key in unused for kind in (RECENT, REGION)),
    ]


def delete_region(store: Store, region_key: str) -> None:
    """The region goes first: a worker that is still solving it then takes back what it stores."""
    store.delete(REGION + region_key)
    store.delete(RECENT + region_key)
    plan_ids = [solve.id for _, front in fronts_in(store, region_key) for solve in front.solves]
    plan_ids += ids_under(store, f"{LOADED}{region_key}/")
    for key in (*store.keys(f"{FRONT}{region_key}/"), *store.keys(f"{LOADED}{region_key}/")):
        store.delete(key)
    for plan_id in plan_ids:
        store.delete(PLAN + plan_id)
        store.delete(SHARED + plan_id)
