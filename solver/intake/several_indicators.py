"""Any number of tables of other figures, each with its own column of ids."""

from collections.abc import Sequence

from solver.intake.by_file import chosen_for, offer_by_file
from solver.intake.files.table import Table
from solver.intake.reading import Reading
from solver.intake.units.indicators import with_indicators
from solver.intake.words import fold
from solver.region.region import Region


def with_all_indicators(reading: Reading, region: Region, by_unit: Table, tables: Sequence[Table]) -> Region:
    """`indicator_id` serves those of several tables that have such a column and no choice of their own."""
    if len(tables) == 1 and not chosen_for(reading, "indicator_ids", tables[0]):
        return with_indicators(reading, region, by_unit, tables[0])
    common, headers = reading.choices.indicator_id, []
    having = [table for table in tables if common and fold(common) in map(fold, table.columns)]
    for table in tables:
        chosen = chosen_for(reading, "indicator_ids", table) or (common if table in having else None)
        for_table = Reading(reading.choices.model_copy(update={"indicator_id": chosen}), reading.as_it_is)
        region = with_indicators(for_table, region, by_unit, table)
        report = for_table.report()
        headers.append(report.questions["indicator_id"].answer)
        reading.note(*report.notes)
        for fault in report.faults:
            reading.fault(
                fault, *(name.replace("indicator_id", "indicator_ids") for name in report.unsettled)
            )
        for setting, question in report.questions.items():
            if setting != "indicator_id":
                reading.offer(setting, question)
    offer_by_file(reading, "indicator_ids", tables, headers)
    return region
