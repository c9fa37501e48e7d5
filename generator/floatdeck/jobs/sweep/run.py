"""Running a sweep into its folder. Each finished point is saved at once, so an interrupted sweep resumes."""

from __future__ import annotations

import hashlib
import json
import logging
import os
import shutil
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats import case_file
from floatdeck.formats.manifest import hash_of
from floatdeck.formats.rosco import discon
from floatdeck.jobs.compare import Row, failed_row
from floatdeck.jobs.load_case import Sources, anchored
from floatdeck.jobs.load_deck import is_built_in
from floatdeck.jobs.running.side_by_side import usable_cores
from floatdeck.jobs.sweep import workers
from floatdeck.jobs.sweep.folder import VERSION_KEY, SweepFolder
from floatdeck.jobs.sweep.points import Point, points_of
from floatdeck.model.case import PATH_KEYS, Case
from floatdeck.version import own_version, source_digest

_MOST_WARNINGS = 10


class _Names:
    """A point's name is a digest of all that its row depends on, so that a stale row is never taken up."""

    def __init__(self, sources: Sources, options: object, openfast: str | None) -> None:
        self.sources = sources
        self._digests: dict[str, str] = {}
        programs = (discon.installed_library(), openfast and shutil.which(openfast))
        installed = [path and self._file(os.path.realpath(path)) for path in programs]
        # An install or an unpacked archive keeps its version when it is edited.
        self.extras = repr((options, own_version(), source_digest(), installed))

    def _file(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = ""
            with suppress(OSError):  # the point's design says why it cannot be read
                self._digests[name] = "" if is_built_in(name) else hash_of(Path(name)) or ""
        return self._digests[name]

    def of(self, case: Case) -> str:
        values = case_file.plain_values(case)
        decks = self.sources.of(case)
        files = {name for deck in decks for name in deck.provenance.files}
        files |= {os.path.realpath(deck.controller.library) for deck in decks if deck.controller}
        files |= {name for key in PATH_KEYS if (name := case_file.value_at(values, key))}
        return hashlib.sha256(
            json.dumps([values, self.extras, sorted(map(self._file, files))]).encode()
        ).hexdigest()[:12]


def _named(points: Sequence[Point], names: _Names) -> list[tuple[Point, str | None]]:
    """Each point with its name. One whose decks cannot be read has its reason, unless that is so for all."""
    named: list[tuple[Point, str | None]] = []
    unread: dict[tuple[str | None, ...], InputError] = {}
    for point in points:
        if point.case is None:
            named.append((point, None))
            continue
        case = anchored(point.case)
        decks = (case.floater, case.turbine, case.mooring.source_file)
        try:
            if decks not in unread:
                named.append((Point(point.choices, case), names.of(case)))
                continue
        except InputError as problem:
            unread[decks] = problem
        named.append((Point(point.choices, None, _from_here(str(unread[decks]))), None))
    if not any(name for _, name in named):
        raise next(iter(unread.values()))
    return named


def _from_here(reason: str) -> str:
    return reason.replace(f"{Path.cwd()}{os.sep}", "") if Path.cwd().name else reason


def _warn(table: Sequence[Row]) -> None:
    distinct = list(dict.fromkeys(row["warnings"] for row in table if row["warnings"]))
    if len(distinct) > _MOST_WARNINGS:
        distinct[_MOST_WARNINGS:] = ["The column `warnings` of the table has more."]
    for message in distinct:
        logging.getLogger("floatdeck").warning("%s", message)


def sweep(
    path: Path,
    folder: Path,
    *,
    site: str | None = None,
    decks: bool = False,
    tests: Sequence[str] = (),
    openfast: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float, float], None] | None = None,
) -> dict[str, Any]:
    """The table, which is also written as sweep.json and sweep.csv, with its plots."""
    points, sources = points_of(path, site), Sources()
    named = _named(points, _Names(sources, (decks, tuple(tests)), openfast if tests else None))
    axes = list(points[0].choices)
    store = SweepFolder(folder, axes)
    tasks = {
        name: workers.Task(
            name, point.case, store.deck(name).absolute() if decks else None, tuple(tests), openfast
        )
        for point, name in named
        if point.case and name
    }
    rows = {name: row for name in tasks if (row := store.saved(name, decks))}
    resumed, due = len(rows), [task for name, task in tasks.items() if name not in rows]
    if not resumed and store.is_of_other_versions():
        logging.getLogger("floatdeck").warning(
            "The rows in %s are from another version of floatdeck, so every point is designed again.", folder
        )
    with closing(
        workers.on_cluster(due, sources, scheduler)
        if scheduler and due
        else workers.locally(due, sources, jobs or usable_cores())
    ) as finished:
        for name, row in finished:
            row["reason"] = _from_here(row["reason"])
            if not row.pop("retry", False):
                store.save(name, row)
            rows[name] = row
            if progress:
                progress(len(rows), len(tasks))
    table = []
    for point, key in named:
        row = {**point.choices, **(rows[key] if key else failed_row(point.refusal))}
        warnings = row.pop("warnings", "")
        row |= {"verified": row.get("verified")} if tests else {}
        row |= {"deck": f"decks/{key}" if key and store.deck(key).is_dir() else None} if decks else {}
        table.append(row | {"warnings": warnings})
    result = {"format_version": 1, VERSION_KEY: own_version(), "axes": axes, "rows": table}
    store.write_table(result)
    _warn(table)
    return {**result, "resumed": resumed}
