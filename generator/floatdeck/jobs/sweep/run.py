"""Running a sweep into its folder. Each finished point is saved at once, so an interrupted sweep resumes."""

from __future__ import annotations

import hashlib
import importlib.metadata
import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats import case_file
from floatdeck.formats.csv_table import csv_text
from floatdeck.formats.output_folder import write_file
from floatdeck.jobs.compare import Row, failed_row
from floatdeck.jobs.load_case import Sources
from floatdeck.jobs.sweep import workers
from floatdeck.jobs.sweep.points import Point, points_of
from floatdeck.jobs.verify.runner import usable_cores
from floatdeck.jobs.write_deck import json_text
from floatdeck.model.case import PATH_KEYS, Case, build_case

POINTS = "points"
_MARK = ".floatdeck-sweep"


def _claim(folder: Path) -> None:
    if folder.exists() and not (folder / _MARK).is_file() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("this exists and is not a sweep's folder; choose another", str(folder))
    write_file(folder / _MARK, b"")


class _Names:
    """A point's name is a digest of all that its row depends on, so that a stale row is never taken up."""

    def __init__(self, sources: Sources, extras: object) -> None:
        self.sources, self.extras = sources, repr((extras, importlib.metadata.version("floatdeck")))
        self._digests: dict[str, str] = {}

    def _file(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = (
                hashlib.sha256(Path(name).read_bytes()).hexdigest() if Path(name).is_file() else ""
            )
        return self._digests[name]

    def of(self, case: Case) -> str:
        values = case.model_dump(mode="json")
        files = {name for deck in self.sources.of(case) for name in deck.provenance.files}
        files |= {name for key in PATH_KEYS if (name := case_file.value_at(values, key))}
        return hashlib.sha256(
            json.dumps([values, self.extras, sorted(map(self._file, files))]).encode()
        ).hexdigest()[:12]


def _anchored(case: Case) -> Case:
    """The case with absolute paths, since a worker's folder may be another."""
    values = case_file.with_paths(
        case.model_dump(), lambda name: str(Path(name).resolve()) if Path(name).exists() else name
    )
    return build_case(values)


def _saved(path: Path) -> Row | None:
    with suppress(OSError, ValueError):
        row = json.loads(path.read_bytes())
        return row if isinstance(row, dict) and "status" in row else None
    return None


def sweep(
    path: Path,
    folder: Path,
    *,
    decks: bool = False,
    tests: Sequence[str] = (),
    openfast: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> dict[str, Any]:
    """The table, which is also written as sweep.json and sweep.csv, with its plots."""
    points, sources = points_of(path), Sources()
    names, tasks = _Names(sources, (decks, tuple(tests))), dict[str, workers.Task]()
    named: list[tuple[Point, str | None]] = []
    for point in points:
        case = point.case and _anchored(point.case)
        name = names.of(case) if case else None
        named.append((point, name))
        if case and name:
            tasks[name] = workers.Task(
                name, case, (folder / "decks" / name).absolute() if decks else None, tuple(tests), openfast
            )
    _claim(folder)
    rows = {name: row for name in tasks if (row := _saved(folder / POINTS / f"{name}.json"))}
    rows = {
        name: row
        for name, row in rows.items()
        if not decks or row["resulting_scale"] is None or (folder / "decks" / name).is_dir()
    }
    resumed, due = len(rows), [task for name, task in tasks.items() if name not in rows]
    for name, row in (
        workers.on_cluster(due, sources, scheduler)
        if scheduler and due
        else workers.locally(due, sources, jobs or usable_cores())
    ):
        row["reason"] = row["reason"].replace(f"{Path.cwd()}{os.sep}", "")
        if not row.pop("retry", False):
            write_file(folder / POINTS / f"{name}.json", json.dumps(row).encode())
        rows[name] = row
        if progress:
            progress(len(rows), len(tasks))
    table = []
    for point, name in named:
        row = {**point.choices, **(rows[name] if name else failed_row(point.refusal))}
        row |= {"verified": row.get("verified")} if tests else {}
        table.append(
            row
            | (
                {"deck": f"decks/{name}" if name and (folder / "decks" / name).is_dir() else None}
                if decks
                else {}
            )
        )
    result = {"format_version": 1, "axes": list(points[0].choices), "rows": table}
    _write_table(result, folder)
    return {**result, "resumed": resumed}


def _write_table(result: dict[str, Any], folder: Path) -> None:
    from floatdeck.jobs.report.page import image
    from floatdeck.jobs.report.trends import trends

    rows = result["rows"]
    write_file(folder / "sweep.json", json_text(result).encode())
    write_file(
        folder / "sweep.csv", csv_text([list(rows[0]), *([row.get(key) for key in rows[0]] for row in rows)])
    )
    for stale in folder.glob("by-*.png"):
        stale.unlink()
    for axis, figure in trends(result["axes"], rows).items():
        write_file(folder / f"by-{axis}.png", image(figure, "png"))
