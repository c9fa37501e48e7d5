"""WAMIT-format tables and state-space files."""

from __future__ import annotations

import io
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats.syntax import scientific, text
from floatdeck.formats.syntax.text import Line
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.hull.potential_flow import COLUMNS, Coefficients, PotentialFlow, StateSpace
from floatdeck.model.values import Array, Inputs

FIRST_ORDER = ("hst", "1", "3")
STATE_SPACES = ("ss", "ssexctn")
_FOUR_FIELDS = re.compile(r"^([ \t]*\S+(?:[ \t]+\S+){3})[ \t]*$", re.MULTILINE)
_FIRST_ROW = re.compile(r"^[ \t]*[-+]?\.?\d\S*[ \t,;]+[-+]?\.?\d", re.MULTILINE)


def _rows_slowly(body: str, name: str, path: Path, first_line: int) -> Array:
    """The rows of a file that numpy cannot read as it is, or the line at fault."""
    count, rows = COLUMNS[name].count, []
    for number, content in enumerate(body.split("\n"), first_line):
        line = Line(content, Origin(str(path), number))
        row = list(text.numbers(text.split_remark(content)[0], line, None))
        if name == "1" and len(row) == 4 and row[0] <= 0:
            row.append(0.0)
        if row and len(row) != count:
            raise line.fault(None, f"the row has {len(row)} values, where a .{name} file has {count}")
        if row:
            rows.append(row)
    return np.array(rows).reshape(-1, count)


def _pad_limits(row: re.Match[str]) -> str:
    period = text.to_number(row[1].split()[0])
    return row[1] + " 0" if period is not None and period <= 0 else row[0]


def _digits(body: str) -> int:
    """How many significant digits keep this file's values exact."""
    sample = body[:20_000] + body[-20_000:]
    mantissas = re.findall(r"\d*\.\d+", sample)
    most = max((len(word.replace(".", "").lstrip("0")) for word in set(mantissas)), default=0)
    return max(7, most) if most <= 15 else 17


def read_table(path: Path, name: str) -> Coefficients:
    content = text.read_text(path, text.MAX_DATA_BYTES)
    start = _FIRST_ROW.search(content)
    if start is None:
        raise InputError(f"the file holds no rows of {COLUMNS[name].meaning}", str(path), 1)
    first_line, body = content.count("\n", 0, start.start()) + 1, content[start.start() :]
    try:
        padded = _FOUR_FIELDS.sub(_pad_limits, body) if name == "1" else body
        rows = np.loadtxt(io.StringIO(padded), ndmin=2, comments=None)
        if rows.shape[1] != COLUMNS[name].count or not np.isfinite(rows).all():
            raise ValueError
    except ValueError:
        rows = _rows_slowly(body, name, path, first_line)
    table = Coefficients(rows, _digits(body), str(path), first_line)
    modes = rows[:, list(COLUMNS[name].modes)]
    wrong = (
        (modes != np.round(modes)) | (np.abs(modes) > 9999) | (modes < (1 if name in FIRST_ORDER else -9999))
    )
    if wrong.any():
        message = "a mode number must be a whole number from 1 up; are the columns those of WAMIT?"
        raise InputError(message, *table.origin(int(wrong.any(axis=1).argmax())))
    return table


def _evenly_spaced(values: Array) -> bool:
    steps = np.diff(values)
    return len(values) > 3 and bool(np.ptp(steps) < 0.02 * steps.mean())


def _holds_frequencies(radiation: Coefficients) -> bool:
    """Whether the first column of a .1 table is in rad/s, where WAMIT has seconds.

    Radiation damping dies away toward long periods at least as ω³ does, far faster than toward short ones.
    And a table of periods that ends below 2π s would hold no ocean wave at all.
    """
    rows = radiation.rows[(radiation.rows[:, 0] > 0) & (radiation.rows[:, 1] == radiation.rows[:, 2])]
    surge = rows[rows[:, 1] == 1]
    if len(surge) < 3:
        return False
    surge = surge[np.argsort(surge[:, 0])]
    first, damping = surge[:, 0], np.abs(surge[:, 4])
    if first[0] < 0.3 and first[-1] <= 30 and _evenly_spaced(first):
        return bool(damping[0] <= damping[-1])
    return bool(first[-1] < 2 * math.pi and damping[0] < 0.02 * damping.max() < damping[-1])


def _as_periods(table: Coefficients, name: str) -> Coefficients:
    rows = table.rows.copy()
    for column in COLUMNS[name].periods:
        finite = rows[:, column] > 0
        values, where = np.unique(rows[finite, column], return_inverse=True)
        rows[finite, column] = np.array([float(f"{2 * math.pi / value:.7g}") for value in values])[where]
    return replace(table, rows=rows)


def _in_order_of(table: Coefficients, periods: Array) -> Coefficients:
    """The rows gathered into one block a period, in the order of `periods`, as OpenFAST needs them."""
    values, where = np.unique(table.rows[:, 0], return_inverse=True)
    rank = {period: n for n, period in enumerate(dict.fromkeys(periods.tolist()))}
    order = np.array([rank.get(value, len(rank)) for value in values.tolist()])[where]
    if (np.diff(order) >= 0).all():
        return table
    return replace(table, rows=table.rows[np.argsort(order, kind="stable")])


def _tidied(tables: dict[str, Coefficients]) -> tuple[dict[str, Coefficients], list[Finding]]:
    notes = []
    for name in FIRST_ORDER:
        if tables[name].first_line > 1:
            message = "The file starts with a header, which OpenFAST cannot read here; floatdeck writes none."
            notes.append(warning("wamit-header", message, Origin(tables[name].file, 1)))
    if _holds_frequencies(tables["1"]):
        message = (
            "The first column holds frequencies in rad/s, which OpenFAST would take for periods. "
            "floatdeck reads them as frequencies and writes periods."
        )
        notes.append(warning("wamit-frequencies", message, tables["1"].origin()))
        tables = {name: _as_periods(table, name) for name, table in tables.items()}
    for name in ("1", "3"):
        ordered = _in_order_of(tables[name], tables["1"].rows[:, 0])
        if ordered is not tables[name]:
            message = (
                "OpenFAST needs one block for each period, in the same order in .1 and .3; floatdeck writes"
                " them so."
            )
            notes.append(warning("wamit-order", message, ordered.origin()))
        tables[name] = ordered
    return tables, notes


def read_state_space(path: Path, excitation: bool) -> StateSpace:
    first, *lines = text.numbered(text.read_text(path), path)
    lines = [line for line in lines if text.split_remark(line.text)[0].strip()]
    counts = 2 if excitation else 1  # the line that holds the number of states

    def leading_numbers(line: Line) -> tuple[float, ...]:
        found = text.words(text.split_remark(line.text)[0])
        found = found[: next((n for n, w in enumerate(found) if n and text.to_number(w) is None), None)]
        return tuple(text.number(word, line, None) for word in found) or (0,)

    if len(lines) < counts + 2:
        raise first.fault(None, "the file ends within its header")
    head = [leading_numbers(line) for line in lines[: counts + 2]]
    states, per_mode = int(head[counts][0]), tuple(int(count) for count in head[counts + 1])
    body = lines[counts + 2 :]
    if len(body) != 2 * states + len(per_mode):
        message = (
            f"{states} states need {2 * states + len(per_mode)} rows of A, B and C, but {len(body)} follow"
        )
        raise lines[counts].fault(None, message)
    if not excitation and not all(head[0]):
        raise lines[0].fault(None, "current versions need every mode switched on; fit the model again")
    widths = [states] * states + [1 if excitation else len(per_mode)] * states + [states] * len(per_mode)
    rows = tuple(text.numbers(text.split_remark(line.text)[0].replace(",", " "), line, None) for line in body)
    for line, row, width in zip(body, rows, widths, strict=True):
        if len(row) != width:
            raise line.fault(None, f"the row has {len(row)} values, where {width} are expected")
    timing = (head[0][0], head[1][0]) if excitation else (None, None)
    return StateSpace(
        first.text.strip(), per_mode, rows[:states], rows[states : 2 * states], rows[2 * states :], *timing
    )


def files_needed(hydro: Inputs) -> dict[str, str]:
    """The ending of each file beyond the first-order ones that HydroDyn reads, with the switch that asks for it."""
    endings = {"DiffQTF": f"{hydro['DiffQTF']}d", "SumQTF": f"{hydro['SumQTF']}s"}
    endings |= {key: f"{hydro[key]}{'d' * (hydro[key] > 9)}" for key in ("MnDrift", "NewmanApp")}
    needed = {ending: key for key, ending in endings.items() if ending in COLUMNS}
    if hydro["RdtnMod"] == 2 and hydro["RdtnTMax"] != 0:  # no length switches the radiation memory off
        needed["ss"] = "RdtnMod"
    return needed | ({"ssexctn": "ExctnMod"} if hydro["ExctnMod"] == 2 else {})


def read(folder: Path, root: str, needed: set[str], where: Origin) -> tuple[PotentialFlow, list[Path]]:
    """All the files that share `root`. Those that the deck does not use come too, if they are sound."""
    tables: dict[str, Coefficients] = {}
    state_spaces: dict[str, StateSpace] = {}
    notes: list[Finding] = []
    faults: list[FloatdeckError] = []
    paths = {name: text.locate(folder, f"{root}.{name}") for name in (*COLUMNS, *STATE_SPACES)}
    for name, path in paths.items():
        is_needed = name in needed or name in FIRST_ORDER
        try:
            if path is None and is_needed:
                raise InputError(
                    f"{root}.{name} does not exist; correct the name or add the file", *where, "PotFile"
                )
            if path and name in STATE_SPACES:
                state_spaces[name] = read_state_space(path, name == "ssexctn")
            elif path:
                tables[name] = read_table(path, name)
        except InputError as fault:
            if is_needed:
                faults.append(fault)
            else:
                message = (
                    f"The deck does not use this file, and it is dropped as unreadable: {fault.message}."
                )
                notes.append(note("dropped-input", message, Origin(fault.file or "", fault.line or 0)))
    raise_all(faults)
    tables, more = _tidied(tables)
    return PotentialFlow(tables, state_spaces, (*notes, *more)), [path for path in paths.values() if path]


def table_text(table: Coefficients, name: str) -> str:
    columns, rows, cells = COLUMNS[name], table.rows, []
    for n in range(columns.count):
        if n in columns.modes or n in columns.periods or n < columns.modes[0]:
            # Periods, headings and modes repeat. One spelling a value keeps equal periods equal across files.
            values, where = np.unique(rows[:, n], return_inverse=True)
            spelled = [f"{int(v):5d}" if n in columns.modes else f"{v!r:>14}" for v in values.tolist()]
            words = np.array(spelled, dtype=bytes)[where]
        else:
            words = scientific.spelled(rows[:, n], table.digits)
        cells += [
            np.full((len(rows), 1), ord(" "), np.uint8),
            words.view(np.uint8).reshape(-1, words.itemsize),
        ]
    if name == "1":
        for cell in cells[-2:]:  # the two limits have no damping
            cell[(rows[:, 0] <= 0) & (rows[:, 4] == 0)] = 0
    letters = np.hstack([*cells[1:], np.full((len(rows), 1), ord("\n"), np.uint8)])
    return letters.tobytes().replace(b"\0", b"").decode()


def state_space_text(model: StateSpace) -> str:
    if model.heading is None:
        head = [" ".join("1" for _ in model.states_per_mode) + "   % Modes in use"]
    else:
        head = [f"{model.heading!r}   % Wave heading (deg)", f"{model.time_shift!r}   % Time shift (s)"]
    head += [
        f"{len(model.a)}   % States",
        " ".join(map(str, model.states_per_mode)) + "   % States of each mode",
    ]
    rows = (" ".join(map(repr, row)) for row in (*model.a, *model.b, *model.c))
    return "\n".join([" ".join(model.title.split()) or "State-space model", *head, *rows]) + "\n"
