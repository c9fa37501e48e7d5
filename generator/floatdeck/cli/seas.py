"""The commands that take a deck to a site."""

from __future__ import annotations

import re
import sys
from dataclasses import asdict
from pathlib import Path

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


def _listed(names: str | None) -> list[str]:
    return [name.strip() for name in (names or "").split(",") if name.strip()]


def _column_choices(pairs: tuple[str, ...]) -> dict[str, str]:
    if wrong := [pair for pair in pairs if "=" not in pair]:
        raise click.BadParameter(f"{wrong[0]} is not HEADING=KEY", param_hint="--column")
    return {heading.strip(): key.strip() for heading, _, key in (pair.rpartition("=") for pair in pairs)}


def _angles(_: click.Context, __: click.Parameter, value: str | None) -> list[float]:
    try:
        return [float(angle) for angle in _listed(value)]
    except ValueError:
        raise click.BadParameter("give degrees with commas between them, as in -30,0,30") from None


def _turbulence(_: click.Context, __: click.Parameter, value: str | None) -> str | None:
    if value is None or value.upper() in ("A", "B", "C"):
        return value and value.upper()
    if not re.fullmatch(r"0(\.[0-4]\d*)?", value):
        raise click.BadParameter("give A, B, C, or a share under 0.5, such as 0.08 for 8 %")
    return value


@main.command("site")
@click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
@click.option("-o", "--output", required=True, type=PATH, metavar="SITE.yaml", help="The file to write.")
@click.option("--conditions", type=int, default=48, metavar="N", help="The most for fatigue. Default: 48.")
@click.option(
    "--hub-height", type=click.FloatRange(1, 500), metavar="M", help="Take the wind there. Default: 150."
)
@click.option(
    "--wind-height", type=click.FloatRange(1, 500), metavar="M", help="Of a wind whose heading gives none."
)
@click.option(
    "--shear",
    type=click.FloatRange(-0.2, 0.6),
    default=0.14,
    metavar="X",
    help="The exponent. Default: 0.14.",
)
@click.option(
    "--turbulence",
    callback=_turbulence,
    metavar="A|B|C|X",
    help="Where none is given: an IEC category, or a share. Default: that of open sea.",
)
@click.option(
    "--directions",
    type=click.Choice(["metocean", "from", "to", "heading"]),
    help="Where a heading does not tell. metocean is wind and waves from, and current to, by the compass.",
)
@click.option(
    "--column", multiple=True, metavar="HEADING=KEY", help="What a column holds, or `ignore`. Repeatable."
)
@click.option("--sheets", metavar="A,B", help="Of a workbook. Default: all that hold a table.")
@click.option(
    "--x-axis-to",
    type=click.FloatRange(-360, 360),
    metavar="DEG",
    help="Where the floater's x axis points, by the compass. Default: 90, east.",
)
@as_json
def make_site(
    files: tuple[Path, ...],
    output: Path,
    conditions: int,
    hub_height: float | None,
    wind_height: float | None,
    shear: float,
    turbulence: str | None,
    directions: str | None,
    column: tuple[str, ...],
    sheets: str | None,
    x_axis_to: float | None,
    as_json: bool,
) -> None:
    """Bin an hourly series or a scatter table into a site. Further FILEs add severe seas and storms."""
    from floatdeck.formats.site.table import Choices
    from floatdeck.jobs import make_site as job

    choices = Choices(tuple(_listed(sheets)), _column_choices(column), directions)
    keys = {} if x_axis_to is None else {"x_axis_to_deg": x_axis_to}
    options = job.Options(choices, conditions, hub_height, wind_height, shear, turbulence, keys)
    made = job.make_site(files, output, options)
    findings = [asdict(found) for found in made.findings]
    terminal.findings(findings, Path(), err=as_json)
    if as_json:
        site = made.site.model_dump(exclude_none=True)
        print_json({"format_version": 1, "site": site, "damage_kept": made.damage_kept, "findings": findings})
    else:
        lifelong = sum(one.probability is not None for one in made.site.conditions)
        extreme = len(made.site.conditions) - lifelong
        terminal.say(
            f"\nWrote {output}, with {lifelong} conditions for fatigue and {extreme} for extremes alone."
        )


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
@click.option(
    "--site", required=True, metavar="NAME|FILE", help="A built-in site, or a YAML, CSV or .xlsx file."
)
@output_folder
@click.option(
    "--seeds", type=click.IntRange(1, 100), default=1, metavar="N", help="For each condition. Default: 1."
)
@click.option(
    "--dlc", metavar="A,B", help="Of 1.1, 1.2, 1.3, 1.6, 6.1, 6.3, 9.2 and 10.2. Default: each condition."
)
@click.option(
    "--all-headings", is_flag=True, help="Write conditions without a heading from twelve, as loads has them."
)
@click.option(
    "--headings", callback=_angles, metavar="A,B", help="Write those toward these headings (deg) instead."
)
@click.option(
    "--misalignments", callback=_angles, metavar="A,B", help="Turn the waves by each (deg). Default: by DLC."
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
    dlc: str | None,
    all_headings: bool,
    headings: list[float],
    misalignments: list[float],
    openfast_version: str | None,
    controller_library: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Write DECK for each condition of a site and each seed, ready to run."""
    from floatdeck.formats.rosco.library import with_library_anywhere
    from floatdeck.formats.run_table import RUN_TABLE
    from floatdeck.jobs.cases.write import selection_of, write_cases

    selection = selection_of(_listed(dlc), headings, all_headings, misalignments)
    loaded = with_library_anywhere(api.read(deck), controller_library)
    with terminal.progress("Writing", quiet=not sys.stderr.isatty()) as progress:
        written = write_cases(loaded, site, output, seeds, openfast_version, force, progress, selection)
    findings = [asdict(found) for found in written.findings]
    terminal.findings(findings, Path(loaded.provenance.path).parent, err=True)
    if as_json:
        runs = [asdict(run) for run in written.runs]
        print_json(
            {"format_version": 1, "openfast_version": written.version, "runs": runs, "findings": findings}
        )
    else:
        done = written.renewal
        others = (
            (done.unchanged, "were there already, and are not touched"),
            (done.restored, "are back from stale, with their outputs"),
            (done.removed, "that are no longer listed, and had not started, are removed"),
        )
        terminal.say(
            f"Wrote {len(done.written)} decks for OpenFAST {written.version}."
            + "".join(f" {len(folders)} {words}." for folders, words in others if folders)
            + f" {output / RUN_TABLE} lists the runs, each with the command that runs it from that folder."
        )
