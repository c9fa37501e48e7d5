"""The commands that run for long."""

from __future__ import annotations

import logging
import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from floatdeck import api
from floatdeck.cli import terminal
from floatdeck.cli.group import (
    NO,
    PATH,
    VERSIONS,
    as_json,
    force,
    library,
    main,
    output_folder,
    print_json,
    site,
)
from floatdeck.errors import InputError

if TYPE_CHECKING:
    from floatdeck.model.findings import Finding

openfast = click.option(
    "--openfast", metavar="EXE", help="The program. Default: $OPENFAST, or openfast on the PATH."
)
turbsim = click.option(
    "--turbsim", metavar="EXE", help="Default: $TURBSIM, or turbsim beside OpenFAST or on the PATH."
)
scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="A dask.distributed scheduler's address, or its .json file."
)
jobs = click.option(
    "-j", "--jobs", type=click.IntRange(1), metavar="N", help="How many at once. Default: all cores."
)


def _chosen_tests(names: str | None, quick: bool) -> list[str]:
    from floatdeck.jobs.verify.trials import DECAYS, QUICK, TESTS

    listed = names.replace("decay", ",".join(DECAYS)).split(",") if names else QUICK if quick else TESTS
    for name in listed:
        if name.strip() not in TESTS:
            raise InputError(
                f"there is no test {name}; choose from {', '.join(TESTS)}, or decay for all decays",
                key="--tests",
            )
    return [name for name in TESTS if name in map(str.strip, listed)]


def _say(findings: list[Finding]) -> None:
    terminal.findings(map(asdict, findings), Path(), err=True)


@main.command()
@click.argument("deck")
@openfast
@click.option(
    "--tests",
    metavar="A,B",
    help="Of equilibrium, decay (or surge ... yaw, tower), rated, steps, storm. Default: all; with --site, none.",
)
@click.option("--quick", is_flag=True, help="Only equilibrium, heave, pitch and rated: a few minutes.")
@click.option(
    "--case",
    "case_file",
    type=PATH,
    metavar="FILE",
    help="A case with site.storm. Default: case.yaml beside the deck.",
)
@site
@click.option(
    "--conditions",
    metavar="A,B",
    help="Of the site. Default: its highest sea, and the one that does most damage.",
)
@click.option(
    "--duration",
    type=click.FloatRange(60, 1e6),
    metavar="S",
    help="Of each condition's record. Default: its own, up to 1,200 s.",
)
@turbsim
@click.option("-o", "--output", type=PATH, metavar="DIR", help="Keep the test decks and their output here.")
@click.option("--write-only", is_flag=True, help="Write the test decks to DIR and run nothing.")
@click.option(
    "--openfast-version",
    type=VERSIONS,
    help="The version that --write-only writes, or that of a program which is no release. Default: the deck's.",
)
@click.option(
    "--timeout",
    type=click.FloatRange(0, min_open=True),
    metavar="S",
    help="For each run. Default: 600 s and 30 s a simulated second.",
)
@click.option(
    "--report", type=PATH, metavar="FILE.html", help="Write the deck's report with the time series."
)
@jobs
@library
@force
@as_json
def verify(
    deck: str,
    openfast: str | None,
    tests: str | None,
    quick: bool,
    case_file: Path | None,
    site: str | None,
    conditions: str | None,
    duration: float | None,
    turbsim: str | None,
    output: Path | None,
    write_only: bool,
    openfast_version: str | None,
    timeout: float | None,
    report: Path | None,
    jobs: int | None,
    controller_library: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Run DECK in the real OpenFAST, and hold it against the prediction."""
    from floatdeck.formats import output_folder, versions
    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.load_site import load_site
    from floatdeck.jobs.running.program import Program
    from floatdeck.jobs.verify import runner as verification

    if write_only and output is None:
        raise click.UsageError("--write-only needs -o DIR")
    if site is None and (conditions or duration or turbsim):
        raise click.UsageError("--conditions, --duration and --turbsim need --site")
    metocean = load_site(site) if site else None
    chosen = _chosen_tests(tests, quick)
    program = None if write_only else Program.find(openfast, openfast_version)
    loaded = api.read(deck)
    if program:
        program, doubt = program.for_deck(loaded.provenance.version)
        if openfast_version and openfast_version != program.version:
            doubt = f"The program is the release {program.version}, so --openfast-version has no effect."
        if doubt:
            logging.getLogger("floatdeck").warning("%s", doubt)
    if report:
        output_folder.check_file(report, loaded.provenance.files, kind="report")
    if controller_library or (loaded.controller and not Path(loaded.controller.library).is_file()):
        loaded = with_library(loaded, Path(controller_library) if controller_library else None)
    plan = verification.plan(loaded, chosen if tests or quick or not site else [], case_file)
    if metocean:
        metocean = metocean.at_hub(loaded.turbine.hub_height)
        if program:
            program.find_turbsim(turbsim)
        names = [name.strip() for name in conditions.split(",")] if conditions else []
        plan = verification.with_site(
            plan, loaded, metocean, names, duration, not program or bool(program.turbsim)
        )
    for name, reason in plan.skipped.items():
        terminal.say(f"Skipped {name}: {reason}.", err=True)
    if program is None:
        assert output is not None
        with output_folder.staged(output, force, loaded.provenance.files, kind="verification") as stage:
            version = openfast_version or versions.nearest_writable(loaded.provenance.version)
            changes = verification.write_trials(plan, version, stage)
            findings = verification.findings_of_trials(changes, stage, output)
        _say(findings)
        for outcome in plan.failed:
            terminal.say(f"Not written, {outcome.test}: {outcome.criterion}.", err=True)
        decks = [str(output / trial.name / "main.fst") for trial in plan.trials]
        written = {"format_version": 1, "decks": decks, "findings": [asdict(found) for found in findings]}
        print_json(written) if as_json else terminal.say("\n".join(decks))
        return
    if program.version != loaded.provenance.version:
        terminal.say(
            f"The deck is for {loaded.provenance.version}; its copies are converted to {program.version}.",
            err=True,
        )
    with terminal.progress("Simulating", time_left=True) as progress:
        result = verification.run(
            loaded,
            plan,
            program,
            keep=output,
            force=force,
            jobs=jobs,
            timeout=timeout,
            progress=progress,
            forewarn=_say,
        )
    print_json(result.to_dict()) if as_json else terminal.show_verification(result.to_dict())
    if report:
        from floatdeck.jobs.report.page import Report

        output_folder.write_file(
            report, Report.of_deck(loaded, result, metocean).html(), loaded.provenance.files, kind="report"
        )
    sys.exit(0 if result.ok else NO)


@main.command()
@click.argument("case", type=PATH)
@output_folder
@site
@click.option("--decks", is_flag=True, help="Write each point's deck too.")
@click.option("--verify", "verified", is_flag=True, help="Run each point's quick tests in OpenFAST.")
@click.option("--tests", metavar="A,B", help="Run these tests instead, as for verify.")
@openfast
@jobs
@scheduler
@as_json
def sweep(
    case: Path,
    output: Path,
    site: str | None,
    decks: bool,
    verified: bool,
    tests: str | None,
    openfast: str | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Design every combination of the lists and ranges in CASE. Run it again to resume."""
    from floatdeck.jobs.running.program import Program
    from floatdeck.jobs.sweep.run import sweep as run_sweep

    chosen = _chosen_tests(tests, quick=True) if verified or tests else []
    program = Program.find(openfast).path if chosen and not scheduler else openfast
    with terminal.progress("Designing") as progress:
        result = run_sweep(
            case,
            output,
            site=site,
            decks=decks,
            tests=chosen,
            openfast=program,
            jobs=jobs,
            scheduler=scheduler,
            progress=progress,
        )
    resumed, rows = result.pop("resumed"), result["rows"]
    failed = sum(row["status"] != "ok" for row in rows)
    print_json(result) if as_json else terminal.show_sweep(result)
    terminal.say(
        f"\n{len(rows)} points, {failed} failed, {resumed} taken from an earlier run. Wrote"
        f" {output / 'sweep.csv'}.",
        err=as_json,
    )
    sys.exit(NO if failed == len(rows) else 0)
