"""A browser tab without the browser: it sends the dashboard the requests that the page would.

It reads the callbacks from the server, and fires each one whose inputs change. Of the page's own
scripts it copies only what decides on requests: the view's stores, polling and fetching the map.
"""

import copy
import gzip
import json
import math
import time
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import urlsplit

from dashboard.page.common import state
from tests.services import PATIENCE


def request(url, method="GET", body=None, **headers):
    """The status, the content and the headers."""
    address = urlsplit(url)
    kind = HTTPSConnection if address.scheme == "https" else HTTPConnection
    connection = kind(address.netloc, timeout=PATIENCE)
    try:
        connection.request(
            method, f"{address.path}?{address.query}", body, {"Accept-Encoding": "gzip"} | headers
        )
        response = connection.getresponse()
        content = response.read()
    finally:
        connection.close()
    zipped = response.headers.get("Content-Encoding") == "gzip"
    return response.status, gzip.decompress(content) if zipped else content, response.headers


class Visitor:
    def __init__(self, url, link="/", **headers):
        self._url, self._headers = url, headers
        self._props, self._painted = {}, None
        self._fetch(link.lstrip("/"))
        json.loads(self._fetch(f"_dash-layout?{urlsplit(link).query}"), object_hook=self._note_props)
        callbacks = json.loads(self._fetch("_dash-dependencies"))
        self._callbacks = [_wired(each) for each in callbacks if self._can_fire(each)]
        self._fetch(f"ground/{self.data(state.REGION)}")
        self._settle([each for each in self._callbacks if not each["prevent_initial_call"]], set())

    def data(self, store):
        return self._props.get(f"{store}.data")

    @property
    def status(self):
        return self.data("status")

    @property
    def plan(self):
        """The id of the plan on the map."""
        return self._painted

    @property
    def link(self):
        return self.data("address")["link"]

    @property
    def choices(self):
        return (self.data("front-plans") or {}).get("choices", [])

    def edit(self, change):
        """Move a control: `change` edits the scenario's dictionary."""
        scenario = copy.deepcopy(self.data(state.SCENARIO))
        change(scenario)
        self._change_view(scenario=scenario, plan=None)

    def click(self, choice):
        plan, *weights = choice
        named = dict(zip(("compactness", "income_equity", "similarity"), weights, strict=True))
        self._paint(plan)
        self._change_view(scenario=self.data(state.SCENARIO) | {"weights": named}, plan=plan)

    def press(self, button):
        self._set({f"{button}.n_clicks": (self._props.get(f"{button}.n_clicks") or 0) + 1})

    def poll(self, before=math.inf):
        """Wait as long as the page would, and ask again. False if the page would not, `before` that time."""
        delay = self.data("asked")["delay"]
        if delay is None or (due := self._asked_at + delay / 1000) > before:
            return False
        time.sleep(max(due - time.monotonic(), 0))
        self._set({"poll.data": time.time()})
        return True

    def wait(self, for_plan_only=False):
        deadline = time.monotonic() + PATIENCE
        while not (for_plan_only and self.status["fresh"]) and self.poll():
            assert time.monotonic() < deadline, self.status
        return self

    def _change_view(self, **changes):
        stores = {f"view-{part}.data": value for part, value in changes.items()}
        self._set(stores | {f"{state.VIEW}.data": self.data(state.VIEW) | changes})

    def _set(self, props):
        changed = {name for name, value in props.items() if self._props.get(name) != value}
        self._props |= props
        self._settle(self._listening_to(changed), changed)

    def _settle(self, due, changed):
        """As Dash does, a callback waits for any other that is due and writes one of its inputs."""
        while due:
            written = {name for each in due for name in each["writes"]}
            ready = (each for each in due if written.isdisjoint(each["reads"].difference(each["writes"])))
            due.remove(callback := next(ready, due[0]))
            news = self._call(callback, changed)
            changed |= news
            due += [each for each in self._listening_to(news) if each not in due and each is not callback]
            self._paint(self.data(state.PLAN) or (self.data(state.SHOWN) or {}).get("plan"))

    def _call(self, callback, changed):
        outputs = [dict(zip(("id", "property"), name.split("."), strict=True)) for name in callback["writes"]]
        body = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else next(iter(outputs), []),
            "changedPropIds": sorted(changed & callback["reads"]),
        }
        for kind in ("inputs", "state"):
            body[kind] = [each | {"value": self._props.get(_name(each))} for each in callback[kind]]
        answer = json.loads(self._fetch("_dash-update-component", json.dumps(body)) or "{}")
        updates = answer.get("response", {}) | answer.get("sideUpdate", {})
        props = {f"{id_}.{name}": value for id_, each in updates.items() for name, value in each.items()}
        self._props |= props
        if "asked" in updates:
            self._asked_at = time.monotonic()
        if state.REQUEST in updates:
            self._change_view(**updates[state.REQUEST]["data"]["changes"])
        return set(props)

    def _paint(self, plan):
        if plan and plan != self._painted:
            self._fetch(f"painting/{plan}?period=0&layer=districts", allowed=(404,))
            self._painted = plan

    def _listening_to(self, names):
        return [each for each in self._callbacks if not names.isdisjoint(each["reads"])]

    def _can_fire(self, callback):
        if callback["clientside_function"] or "{" in callback["output"]:
            return False
        return all(f"{each['id']}.id" in self._props for each in (*callback["inputs"], *callback["state"]))

    def _note_props(self, node):
        if "props" in node and isinstance(id_ := node["props"].get("id"), str):
            self._props |= {f"{id_}.{name}": value for name, value in node["props"].items()}
        return node

    def _fetch(self, path, body=None, allowed=()):
        status, content = self._send(path, body)
        assert status in (200, 204, *allowed), (status, path, content[:300])
        return content

    def _send(self, path, body):
        headers = self._headers | {"Content-Type": "application/json"}
        return request(self._url + path, "POST" if body else "GET", body, **headers)[:2]


def _name(dependency):
    return f"{dependency['id']}.{dependency['property']}"


def _wired(callback):
    writes = [] if callback.get("no_output") else callback["output"].strip(".").split("...")
    return callback | {"reads": {_name(each) for each in callback["inputs"]}, "writes": writes}
