"""The commands that run load cases, and read what they gave."""

from __future__ import annotations

import sys
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from floatdeck.cli import terminal
from floatdeck.cli.group import NO, PATH, VERSIONS, as_json, force, main, print_json, start
from floatdeck.cli.runs import jobs, openfast, scheduler, turbsim

_MOST_FILES = 10  # whose tables are printed


@main.command()
@click.argument("directory", type=PATH, metavar="DIR")
@jobs
@openfast
@turbsim
@scheduler
@click.option("--slurm", is_flag=True, help="Write DIR/slurm.sh, a job array for the runs that are due.")
@click.option("--only", metavar="A,B", help="These runs, by number or by folder, which takes *.")
@click.option(
    "--timeout", type=click.FloatRange(0, min_open=True), metavar="S", help="For each run. Default: none."
)
@click.option("--discard-wind", is_flag=True, help="Delete each wind.bts once its run is done.")
@click.option("--openfast-version", type=VERSIONS, help="That of a program which is no release.")
@as_json
def run(directory: Path, only: str | None, as_json: bool, **options: Any) -> None:
    """Run the load cases in DIR through TurbSim and OpenFAST. Run it again to resume."""
    from floatdeck.jobs.running.folder import Options, run_folder

    if options["slurm"] and options["scheduler"]:
        raise click.UsageError("choose one of --slurm and --scheduler")
    chosen = Options(only=[name.strip() for name in only.split(",")] if only else [], **options)
    with terminal.progress("Simulating", time_left=True) as progress:
        ran = run_folder(
            directory, chosen, lambda found: terminal.finding_over_progress(asdict(found)), progress
        )
    counts = Counter(status.state.value for status in ran.statuses.values())
    if as_json:
        print_json(ran.to_dict())
    elif ran.script:
        terminal.say(
            f"Wrote {ran.script} for {len(ran.statuses) - ran.resumed} runs. Submit it with sbatch {ran.script}"
        )
    else:
        earlier = f", {ran.resumed} of them from before" * bool(ran.resumed)
        others = "".join(f" {count} {state}." for state, count in counts.items() if state != "done")
        terminal.say(
            f"{counts['done']} of {len(ran.statuses)} runs are done{earlier}.{others}"
            f" `floatdeck results {directory}` gives the loads."
        )
    sys.exit(0 if ran.ok else NO)


def _show(results: dict[str, Any]) -> None:
    from floatdeck.checks.loads.simulated_tables import channel_rows, titled_tables

    if "predicted" in results:
        tables = list(titled_tables(results))
    else:
        tables = [
            (run["file"], channel_rows(run["channels"].to_dict())) for run in results["runs"][:_MOST_FILES]
        ]
    for title, rows in tables:
        terminal.heading(terminal.safe(title))
        terminal.table(rows)
    if "predicted" not in results and (left := len(results["runs"]) - _MOST_FILES) > 0:
        terminal.say(f"\n{left} more files are not shown; --csv and --json have all.")
    if results["findings"]:
        terminal.heading("Findings")
        terminal.findings(results["findings"], Path())


@main.command()
@click.argument("paths", nargs=-1, required=True, type=PATH, metavar="DIR | FILE...")
@start
@click.option("--report", type=PATH, metavar="FILE.html", help="Write one page with the tables and charts.")
@click.option("--csv", "tables", type=PATH, metavar="DIR", help="Write each table as CSV here.")
@force
@as_json
def results(
    paths: tuple[Path, ...],
    start: float | None,
    report: Path | None,
    tables: Path | None,
    force: bool,
    as_json: bool,
) -> None:
    """Give the loads table of the load cases in DIR, or the statistics and DELs of any output files."""
    from floatdeck.formats import output_folder
    from floatdeck.jobs.results.of_paths import results_of, write_tables

    inputs = {str(path.resolve()) for path in paths}
    if report:
        output_folder.check_file(report, inputs, kind="report")
    if tables:
        output_folder.check_target(tables, force, inputs, kind="figures")
    with terminal.progress("Reading", quiet=not sys.stderr.isatty()) as progress:
        found, study = results_of(paths, start, progress)
    print_json(found.compact()) if as_json else _show(found.compact())
    if tables:
        write_tables(found, tables, force)
    if report:
        from floatdeck.jobs.report.results_page import results_page

        output_folder.write_file(report, results_page(found, study), inputs, kind="report")
    if written := " and ".join(str(path) for path in (report, tables) if path):
        terminal.say(f"\nWrote {written}.", err=as_json)
    sys.exit(0 if found.ok else NO)
