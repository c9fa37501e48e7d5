"""The commands that take a deck to a site."""

from __future__ import annotations

import sys
from dataclasses import asdict
from pathlib import Path

import click

from floatdeck import api
from floatdeck.cli import terminal
from floatdeck.cli.group import NO, VERSIONS, as_json, force, library, main, output_folder, print_json, site


@main.command()
@click.argument("deck")
@site
@as_json
def loads(deck: str, site: str | None, as_json: bool) -> None:
    """Compute DECK's extremes and fatigue in wind and waves, with no simulation."""
    from floatdeck.jobs.loads import loads_of

    loaded = api.read(deck)
    with terminal.progress("Solving", quiet=not sys.stderr.isatty()) as progress:
        result = loads_of(loaded, site, progress)
    if as_json:
        print_json(result.to_dict())
    else:
        terminal.show_loads(result.to_dict(), Path(loaded.provenance.path).parent)
    sys.exit(0 if result.ok else NO)


@main.command()
@click.argument("deck")
@click.option("--site", required=True, metavar="NAME|FILE", help="A built-in site, or a YAML or CSV file.")
@output_folder
@click.option(
    "--seeds", type=click.IntRange(1, 100), default=1, metavar="N", help="For each condition. Default: 1."
)
@click.option("--openfast-version", type=VERSIONS, help="Default: the deck's.")
@library
@force
@as_json
def cases(
    deck: str,
    site: str,
    output: Path,
    seeds: int,
    openfast_version: str | None,
    controller_library: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Write DECK for each condition of a site and each seed, ready to run."""
    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.cases import RUN_TABLE, write_cases

    loaded = with_library(api.read(deck), Path(controller_library) if controller_library else None)
    with terminal.progress("Writing", quiet=not sys.stderr.isatty()) as progress:
        written = write_cases(loaded, site, output, seeds, openfast_version, force, progress)
    findings = [asdict(found) for found in written.findings]
    terminal.findings(findings, Path(loaded.provenance.path).parent, err=True)
    if as_json:
        runs = [asdict(run) for run in written.runs]
        print_json(
            {"format_version": 1, "openfast_version": written.version, "runs": runs, "findings": findings}
        )
    else:
        terminal.say(
            f"Wrote {len(written.runs)} decks for OpenFAST {written.version}. {output / RUN_TABLE} lists them, each"
            " with the command that runs it from that folder."
        )
