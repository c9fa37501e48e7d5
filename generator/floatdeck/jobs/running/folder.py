"""Running what `cases` wrote."""

from __future__ import annotations

import shutil
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.read import read_deck
from floatdeck.formats.run_state import Inputs, RunFolder, State, Status
from floatdeck.formats.run_table import Run, read_runs
from floatdeck.formats.versions import nearest_writable
from floatdeck.formats.write import MAIN_FILE
from floatdeck.jobs.foresight import foreseen
from floatdeck.jobs.running import side_by_side, slurm
from floatdeck.jobs.running.disk import disk_findings
from floatdeck.jobs.running.one_run import Task, discard_broken_wind
from floatdeck.jobs.running.program import Program
from floatdeck.jobs.running.side_by_side import Progress, Wanted
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, error, warning

_MOST_CHECKED = 5  # decks of failed runs


@dataclass(frozen=True)
class Options:
    openfast: str | None = None
    turbsim: str | None = None
    openfast_version: str | None = None
    jobs: int | None = None
    scheduler: str | None = None
    slurm: bool = False
    only: Sequence[str] = ()
    timeout: float | None = None
    discard_wind: bool = False


@dataclass
class Ran:
    statuses: dict[str, Status]  # by folder
    resumed: int
    findings: list[Finding] = field(default_factory=list)
    script: Path | None = None

    @property
    def ok(self) -> bool:
        return bool(self.script) or all(one.state is State.DONE for one in self.statuses.values())

    def to_dict(self) -> dict[str, Any]:
        runs = [
            {"folder": name, "state": one.state.value, "reason": one.reason}
            for name, one in self.statuses.items()
        ]
        return {
            "format_version": 1,
            "runs": runs,
            "resumed": self.resumed,
            "slurm_script": self.script and str(self.script),
            "findings": [asdict(found) for found in self.findings],
        }


def _chosen(runs: Sequence[Run], patterns: Sequence[str]) -> list[Run]:
    def fits(run: Run, pattern: str) -> bool:
        return pattern == str(run.run) or fnmatchcase(run.folder, pattern.rstrip("/"))

    for pattern in patterns:
        if not any(fits(run, pattern) for run in runs):
            raise InputError(f"no run of the table is {pattern}; give its number or its folder", key="--only")
    return [run for run in runs if not patterns or any(fits(run, pattern) for pattern in patterns)]


def _ended_attempt(folder: RunFolder) -> str | None:
    """An attempt that is still under way is waited for, and its outcome counts."""
    record = folder.record()
    return None if record.get("state") is State.RUNNING else record.get("attempt")


def _sample(tasks: Sequence[Task]) -> Deck:
    """The first deck that can be read. A faulty one fails in its own turn."""
    problems = []
    for task in tasks[:_MOST_CHECKED]:
        try:
            return read_deck(task.folder / MAIN_FILE)
        except InputError as problem:
            problems.append(problem)
            with suppress(InputError):  # another process may be making its wind field
                return read_deck(task.folder / MAIN_FILE, part="floater")
    raise problems[0]


def _what_check_says(folder: Path) -> str:
    try:
        found = foreseen(read_deck(folder / MAIN_FILE), folder)
    except InputError as problem:
        return f"`check` cannot read its deck: {problem}"
    telling = [one for one in found if one.severity == "error"] or found
    said = " ".join(f"[{one.code}] {one.message}" for one in telling[:4])
    return f"`check` says: {said}" if telling else "`check` finds no fault in its deck."


def _slurm_options(options: Options) -> list[str]:
    def located(name: str | None) -> str | None:
        found = name and shutil.which(name)
        return str(Path(found).absolute()) if found else name

    values = {
        "--openfast": located(options.openfast),
        "--turbsim": located(options.turbsim),
        "--openfast-version": options.openfast_version,
        "--timeout": options.timeout,
    }
    words = [str(word) for flag, value in values.items() if value for word in (flag, value)]
    return words + ["--discard-wind"] * options.discard_wind


def run_folder(
    directory: Path, options: Options, tell: Callable[[Finding], None], progress: Progress | None = None
) -> Ran:
    """Runs all that are not done. `tell` gets each finding as it arises."""
    inputs, rows = Inputs(), _chosen(read_runs(directory), options.only)
    folders = {row.folder: RunFolder(directory.absolute() / row.folder, inputs) for row in rows}
    attempts = {name: _ended_attempt(folder) for name, folder in folders.items()}
    statuses = {name: folder.status() for name, folder in folders.items()}
    due = [row for row in rows if statuses[row.folder].state is not State.DONE]
    ran = Ran(statuses, len(rows) - len(due))
    if not due:
        return ran

    def say(findings: Sequence[Finding]) -> None:
        ran.findings += findings
        for found in findings:
            tell(found)

    def task_of(row: Run) -> Task:
        folder = folders[row.folder]
        duration = folder.main_number("TMax") or row.record_end_s
        return Task(folder.path, duration, options.timeout, options.discard_wind, attempts[row.folder])

    def ended(task: Task, status: Status) -> None:
        name, failures = task.folder.name, sum(found.severity == "error" for found in ran.findings)
        statuses[name] = status
        if status.state is not State.DONE:
            checked = _what_check_says(directory / name) if failures < _MOST_CHECKED else ""
            message = f"{status.reason} {checked}".strip()
            say([error(f"run-{status.state}", message, Origin(str(directory / name / MAIN_FILE)))])

    # The longest first, so that none runs alone at the end.
    tasks = [
        task_of(row) for row in sorted(due, key=lambda row: (row.rotor != "operating", -row.record_end_s))
    ]
    for task in tasks:
        discard_broken_wind(task)
    deck = _sample(tasks)
    version, needs_wind = nearest_writable(deck.provenance.version), any(row.turbsim_input for row in due)
    wanted = Wanted(options.openfast, options.turbsim, options.openfast_version, version, needs_wind)
    say(disk_findings(deck, tasks))
    if options.slurm:
        if Program.is_there(options.openfast):  # a cluster's login node may lack it
            Program.for_runs(*wanted)
        ran.script = slurm.write_script(directory, tasks, _slurm_options(options), options.jobs)
        return ran
    if options.scheduler:
        runner = side_by_side.on_cluster(wanted, options.scheduler)
    else:
        program, doubt = Program.for_runs(*wanted)
        say([warning("openfast-version", doubt)] if doubt else [])
        runner = side_by_side.locally(program, options.jobs)
    side_by_side.simulate_all(runner, tasks, progress, ended)
    return ran
