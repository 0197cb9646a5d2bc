"""What the maps fetch: a region's ground and base map, and a plan's painting.

They ask here, not through callbacks, so that nothing else on the page holds them up. Each answer is
worked out and compressed once, however many visitors ask for it.
"""

import gzip
import hashlib
import json
import logging
import re
from functools import lru_cache
from typing import Any, NamedTuple

import flask

from dashboard import language
from dashboard.charts.areas import ground
from dashboard.charts.paint import paint
from dashboard.charts.shading import JOURNEY, PROVISION
from dashboard.link import LAYERS
from dashboard.service.planner import KeptPlan, Planner
from dashboard.statistics.period_view import period_views
from solver.analysis.snapshot import TODAY, all_periods
from solver.errors import InputError
from solver.region.base_map import CREDIT, CREDIT_LINK, STEPS_A_DEGREE, BaseMap
from solver.region.region import Region

log = logging.getLogger(__name__)

_PAINTINGS_KEPT = 256
_A_DAY = 86_400
_SHADED = re.compile(rf"{PROVISION}|{JOURNEY}|indicator-\d{{1,3}}")


class _Answer(NamedTuple):
    packed: bytes
    tag: str

    @classmethod
    def of(cls, content: Any) -> "_Answer":
        text = json.dumps(content, separators=(",", ":"), allow_nan=False).encode()
        return cls(gzip.compress(text, 6, mtime=0), hashlib.sha256(text).hexdigest()[:20])

    def sent(self, seconds: int = 0) -> flask.Response:
        """The browser uses it for so long without asking, and then asks only whether it has changed."""
        takes_gzip = bool(flask.request.accept_encodings["gzip"])
        body = self.packed if takes_gzip else gzip.decompress(self.packed)
        response = flask.Response(body, mimetype="application/json")
        if takes_gzip:
            response.content_encoding = "gzip"
        response.vary.update(["Accept-Encoding", "Accept-Language"])
        response.cache_control.private, response.cache_control.max_age = True, seconds
        response.set_etag(self.tag, weak=True)
        response.make_conditional(flask.request)
        return response


def register(server: flask.Flask, planner: Planner) -> None:
    def region_of(key: str) -> Region:
        try:
            return planner.region(key)
        except InputError:
            flask.abort(404)

    def plan_of(plan_id: str) -> KeptPlan:
        return planner.plan(plan_id) or flask.abort(404)

    # By id, so that a kept painting holds no plan or region in memory.
    @lru_cache(maxsize=_PAINTINGS_KEPT)
    def painted(
        plan_id: str, region_id: str, period: int, layer: str, against: str, _language: str
    ) -> _Answer:
        kept, without = plan_of(plan_id), None
        if against:
            other = plan_of(against)
            without = period_views(other.problem, other.plan)[_nearest_period(other, period)]
        painting = paint(region_id, kept.problem, kept.plan, period, layer, without=without)
        return _Answer.of(painting | {"key": f"{plan_id}/{period}", "against": against})

    @server.get("/painting/<plan_id>")
    def send_plan_painting(plan_id: str) -> flask.Response:
        kept, asked = plan_of(plan_id), flask.request.args
        if asked.get("layer") not in LAYERS and not _SHADED.fullmatch(asked.get("layer", "")):
            flask.abort(404)
        period = _nearest_period(kept, asked.get("period", 0, type=int))
        other = planner.plan(asked.get("against", ""))
        compares = other and other.region_id == kept.region_id and period != TODAY
        against = asked["against"] if compares else ""
        answer = painted(plan_id, kept.region_id, period, asked["layer"], against, language.current())
        # A plan that is missing now may come with the next bundle.
        return answer.sent(0 if asked.get("against") and not other else _A_DAY)

    @server.get("/ground/<region_key>")
    def send_ground(region_key: str) -> flask.Response:
        return _ground(region_of(region_key)).sent()

    @server.get("/base-map/<region_key>/<int:level>")
    def send_base_map(region_key: str, level: int) -> flask.Response:
        base_map = region_of(region_key).base_map or flask.abort(404)
        try:
            if level >= len(base_map.levels):
                flask.abort(404)
        except InputError as error:
            log.error("%s", error)
            return _Answer.of({"fault": " ".join(map(language.render, error.messages))}).sent()
        return _base_map(base_map, level).sent()


def _nearest_period(kept: KeptPlan, asked: int) -> int:
    """An out-of-date plan may lack the period that the view asks for."""
    periods = all_periods(kept.problem)
    return min(max(asked, periods[0]), periods[-1])


@lru_cache(maxsize=8)
def _ground(region: Region) -> _Answer:
    return _Answer.of(ground(region))


@lru_cache(maxsize=12)
def _base_map(base_map: BaseMap, level: int) -> _Answer:
    """Each level names them all, so that the browser knows when to ask for a finer one."""
    about = {
        "levels": [each.metres for each in base_map.levels],
        "steps": STEPS_A_DEGREE,
        "credit": {"text": CREDIT, "link": CREDIT_LINK},
    }
    return _Answer.of(dict(base_map.levels[level]) | about)
