"""Every format that a plan can be taken away in."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from dashboard.exports import tables
from dashboard.exports.export_input import ExportInput
from dashboard.exports.gis import geojson, geopackage
from dashboard.exports.paper.html import html_paper
from dashboard.exports.paper.word import word_paper
from dashboard.exports.spreadsheets import csv_file, workbook
from dashboard.language import speaking
from solver.plan_file import plan_to_json
from solver.scenario_file import scenario_to_json


@dataclass(frozen=True)
class Format:
    file_name: str
    media_type: str
    _content: Callable[[ExportInput], bytes]

    def write(self, export: ExportInput) -> bytes:
        with speaking(export.language):
            return self._content(export)


def _plan(export: ExportInput) -> bytes:
    return plan_to_json(export.plan, export.problem).encode()


def _scenario(export: ExportInput) -> bytes:
    return scenario_to_json(export.problem.reweighted(export.plan.weights).scenario).encode()


def _csv(file_name: str, table: Callable[[ExportInput], pd.DataFrame]) -> Format:
    return Format(file_name, "text/csv", lambda export: csv_file(table(export)))


FORMATS = {
    "report": Format("report.html", "text/html", html_paper),
    "docx": Format(
        "report.docx", "application/vnd.openxmlformats-officedocument.wordprocessingml.document", word_paper
    ),
    "xlsx": Format(
        "plan.xlsx", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", workbook
    ),
    "csv": _csv("assignments.csv", tables.assignments),
    "centres-csv": _csv("centres.csv", tables.centres),
    "movers-csv": _csv("movers.csv", tables.movers),
    "geojson": Format("plan.geojson", "application/geo+json", geojson),
    "gpkg": Format("plan.gpkg", "application/geopackage+sqlite3", geopackage),
    "plan": Format("plan.json", "application/json", _plan),
    "scenario": Format("scenario.json", "application/json", _scenario),
}
