"""Files come and go as plain requests: a callback would carry them a third larger, as text."""

import flask
from dash import Dash

from dashboard.language import render, tr
from dashboard.page.upload.templates import TEMPLATES
from dashboard.service.planner import Planner
from solver.errors import InputError
from solver.intake.files.limits import check_size


def register(app: Dash, planner: Planner) -> None:
    root = f"{app.config.routes_pathname_prefix}upload"

    @app.server.post(f"{root}/file")
    def receive_file() -> tuple[flask.Response, int]:
        # Other sites' pages cannot send this type without the browser asking first.
        if flask.request.mimetype != "application/octet-stream":
            flask.abort(415)
        try:
            check_size(tr("The file"), flask.request.content_length or 0)
            return flask.jsonify(token=planner.stash(flask.request.get_data())), 200
        except InputError as error:
            return flask.jsonify(fault=" ".join(map(render, error.messages))), 400

    @app.server.get(f"{root}/templates/<name>")
    def send_template(name: str) -> flask.Response:
        if name not in TEMPLATES:
            flask.abort(404)
        headers = {"Content-Disposition": f"attachment; filename={name}"}
        return flask.Response(TEMPLATES[name], mimetype="text/csv", headers=headers)
