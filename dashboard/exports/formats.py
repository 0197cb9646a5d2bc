"""Every format that a plan can be taken away in."""

from collections.abc import Callable
from dataclasses import dataclass

from dashboard.exports import tables
from dashboard.exports.export_input import ExportInput
from dashboard.exports.gis import geojson, geopackage
from dashboard.exports.report import report
from dashboard.exports.spreadsheets import csv_file, workbook
from dashboard.language import speaking
from solver.plan_file import plan_to_json
from solver.scenario_file import scenario_to_json


@dataclass(frozen=True)
class Format:
    file_name: str
    media_type: str
    _content: Callable[[ExportInput], bytes]

    def write(self, takeaway: ExportInput) -> bytes:
        with speaking(takeaway.language):
            return self._content(takeaway)


def _plan(takeaway: ExportInput) -> bytes:
    return plan_to_json(takeaway.plan, takeaway.problem).encode()


def _scenario(takeaway: ExportInput) -> bytes:
    return scenario_to_json(takeaway.problem.reweighted(takeaway.plan.weights).scenario).encode()


def _csv(file_name: str, table: Callable[[ExportInput], tables.Table]) -> Format:
    return Format(file_name, "text/csv", lambda takeaway: csv_file(table(takeaway)))


FORMATS = {
    "report": Format("report.html", "text/html", report),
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
