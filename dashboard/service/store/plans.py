"""Whole plans. A plan's id is a hash of its content, so a link can only ever open that plan."""

import gzip
import zlib
from typing import Any

from dashboard.service.store.base import Damaged, Store
from dashboard.service.store.records import Record, content_id, is_id
from solver.plan import Plan
from solver.plan_file import plan_from_dict, plan_to_dict
from solver.problem import Problem
from solver.region.region import Region
from solver.scenario import Scenario

PLAN = "plan/"
SHARED = "shared/"
LOADED = "loaded/"


class StoredPlan(Record):
    """`plan` is as in a plan file, and `scenario` has its weights."""

    region: str
    scenario: Scenario
    plan: dict[str, Any]

    def on(self, region: Region) -> Plan:
        return plan_from_dict(self.plan, region)


def save_plan(store: Store, region_key: str, problem: Problem, plan: Plan) -> str:
    return save_encoded_plan(store, encode_plan(region_key, problem, plan))


def encode_plan(region_key: str, problem: Problem, plan: Plan) -> bytes:
    return StoredPlan(
        region=region_key,
        scenario=problem.reweighted(plan.weights).scenario,
        plan=plan_to_dict(plan, problem.region, with_prices=True),
    ).encoded()


def save_encoded_plan(store: Store, data: bytes) -> str:
    plan_id = content_id(data)
    store.put(PLAN + plan_id, gzip.compress(data, 6, mtime=0))
    return plan_id


def load_plan(store: Store, plan_id: str) -> StoredPlan | None:
    data = store.get(PLAN + plan_id) if is_id(plan_id) else None
    return None if data is None else decode_plan(plan_id, data)


def decode_plan(plan_id: str, packed: bytes) -> StoredPlan:
    try:
        data = gzip.decompress(packed)
    except (OSError, EOFError, zlib.error) as error:
        raise Damaged(PLAN + plan_id) from error
    if content_id(data) != plan_id:
        raise Damaged(PLAN + plan_id)
    return StoredPlan.decoded(PLAN + plan_id, data)


def mark_shared(store: Store, plan_id: str) -> None:
    """Somebody holds a link to this plan, so pruning must keep it."""
    if is_id(plan_id) and store.has(PLAN + plan_id) and not store.has(SHARED + plan_id):
        store.put(SHARED + plan_id, b"true")


def mark_loaded(store: Store, region_key: str, plan_id: str) -> None:
    """A plan from a file or a what-if is in no front, which would give its region and its age."""
    store.put(f"{LOADED}{region_key}/{plan_id}", b"%d" % store.now())


def loaded_since(store: Store, moment: float) -> set[str]:
    """Earlier releases noted no time, so their plans count as old."""
    times = {key: store.get(key) or b"" for key in store.keys(LOADED)}
    return {key.rpartition("/")[2] for key, time in times.items() if time.isdigit() and int(time) >= moment}
