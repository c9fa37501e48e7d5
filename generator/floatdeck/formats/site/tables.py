"""The tables of a file: which sheets hold one, and which of those are read."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.sheets import Sheet, read_sheets
from floatdeck.formats.site import scatter
from floatdeck.formats.site.table import Choices, Table, heading_row, known_headings, table_of
from floatdeck.model.findings import Origin, warning

_NO_TABLE = (
    "no row names the columns; a table needs at least Hs (wave_height_m), and Tp (wave_period_s) or Tz. For a"
    " scatter diagram, head its corner `Hs (m) \\ Tp (s)`, with the quantity that runs down first"
)


def _table(sheet: Sheet, choices: Choices) -> Table | None:
    start = heading_row(sheet, choices)
    is_long_list = start is not None and len(sheet.rows) > 5000
    diagram = None if is_long_list else scatter.scatter_table(sheet)
    return diagram or (None if start is None else table_of(sheet, start, choices))


def _chosen(sheets: Sequence[Sheet], names: Sequence[str]) -> list[Sheet]:
    by_name = {sheet.name.lower(): sheet for sheet in sheets}
    for name in names:
        if name.lower() not in by_name:
            message = f"the workbook has no sheet {name}; it has {', '.join(sheet.name for sheet in sheets)}"
            raise InputError(message, sheets[0].file, key="--sheets")
    return [by_name[name.lower()] for name in dict.fromkeys(names)]


def _covers_life(table: Table) -> bool:
    return table.is_series or any(map(table.column, ("probability", "hours", "count")))


def read_tables(path: Path, choices: Choices) -> list[Table]:
    """Without chosen sheets, all that are visible and hold a table."""
    sheets = read_sheets(path, lambda cells: max(known_headings(cells, choices), scatter.sides_named(cells)))
    named = bool(choices.sheets and sheets[0].name)
    tables, faults = [], list[InputError]()
    for sheet in _chosen(sheets, choices.sheets) if named else [one for one in sheets if not one.hidden]:
        try:
            if table := _table(sheet, choices):
                tables.append(table)
            elif named:
                faults.append(sheet.fault(_NO_TABLE, 1))
        except InputError as fault:
            faults.append(fault)
    lifelong = [table.sheet.name for table in tables if _covers_life(table)]
    if len(lifelong) > 1 and not named:
        message = (
            f"the sheets {', '.join(lifelong)} each give probabilities, and may cover the same time; delete all but"
            " one, or choose with `floatdeck site` and --sheets A,B"
        )
        faults.append(InputError(message, str(path)))
    raise_all(faults)
    if not tables:
        raise InputError(_NO_TABLE, str(path), 1)
    read = {table.sheet.name for table in tables}
    if left := [
        sheet.name + " (hidden)" * sheet.hidden for sheet in sheets if sheet.rows and sheet.name not in read
    ]:
        why = "were not chosen" if named else "are hidden or have no column of Hs"
        passed = warning(
            "site-reading", f"These sheets {why}, and are not read: {', '.join(left)}.", Origin(str(path))
        )
        passed = replace(passed, severity="note") if named else passed
        tables[-1].notes.append(passed)
    return tables
