"""The commands that set decks or methods side by side."""

from __future__ import annotations

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from floatdeck import api
from floatdeck.cli import terminal
from floatdeck.cli.group import (
    NO,
    PATH,
    UNUSABLE,
    as_json,
    depth,
    figure_format,
    figures,
    force,
    hub_height,
    main,
    print_json,
    rating,
    save_report,
    site,
    start,
)


def _per_key(ctx: click.Context, parameter: click.Parameter, given: tuple[str, ...]) -> dict[str, Any]:
    tolerances: dict[str, Any] = {}
    for text in given:
        try:
            key, values = text.split("=")
            relative, *absolute = (float(value) for value in values.split(",", 1))
        except ValueError:
            raise click.BadParameter(f"{text} is not KEY=RELATIVE or KEY=RELATIVE,ABSOLUTE") from None
        tolerances[key] = (relative, absolute[0]) if absolute else relative
    return tolerances


def _tolerances(rtol: float, otherwise: str = "") -> Callable[[Callable[..., None]], Callable[..., None]]:
    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for option in (
            click.option(
                "--ignore",
                multiple=True,
                metavar="KEY",
                help="Leave this input out. Repeatable; takes * and MODULE.KEY.",
            ),
            click.option(
                "--tolerance",
                "tolerances",
                multiple=True,
                callback=_per_key,
                metavar="KEY=REL[,ABS]",
                help="For one input. Repeatable.",
            ),
            click.option("--atol", type=float, default=0.0, help="Absolute tolerance. Default: 0."),
            click.option(
                "--rtol", type=float, default=rtol, help=f"Relative tolerance. Default: {rtol:g}{otherwise}."
            ),
        ):
            command = option(command)
        return command

    return decorate


def _ratio(_: click.Context, __: click.Parameter, typed: str | None) -> float | None:
    new, _colon, old = (typed or "").replace("/", ":").partition(":")
    try:
        return None if typed is None else float(new) / float(old or 1)
    except (ValueError, ZeroDivisionError):
        raise click.BadParameter("give new over old lengths, as in 1.4 or 1:50") from None


def _diff_outputs(old: str, new: str, markdown: bool, as_json: bool, options: dict[str, Any]) -> None:
    from floatdeck.diffs.outputs import change_rows, verdict

    result = api.diff_outputs(old, new, **options)
    rows = change_rows(result)
    if as_json:
        print_json(result.to_dict())
    elif markdown:
        lines = [f"| {' | '.join(row)} |" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:])]
        terminal.say(terminal.safe("\n".join([verdict(result), "", *lines * bool(result.changes)])))
    else:
        if result.changes:
            terminal.table(rows, left=len(rows[0]) - 3)
        terminal.say("\n" * bool(result.changes) + terminal.safe(verdict(result)))
    sys.exit(0 if result.same else NO)


@main.command()
@click.argument("old")
@click.argument("new")
@_tolerances(1e-9, "; for outputs 0.01")
@click.option(
    "--scale", callback=_ratio, metavar="X", help="Of outputs: new over old lengths, by Froude's laws."
)
@start
@click.option("--module", metavar="NAME", help="Only this module, such as HydroDyn.")
@click.option(
    "--html", type=PATH, metavar="FILE", help="Also write the report of both decks, with the changes."
)
@figures
@figure_format
@force
@click.option("--markdown", is_flag=True, help="Print Markdown.")
@as_json
def diff(
    old: str,
    new: str,
    html: Path | None,
    figures: Path | None,
    figure_format: str,
    force: bool,
    markdown: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Show what differs in meaning between two decks, or between two outputs or folders of runs."""
    from floatdeck.diffs import wording
    from floatdeck.jobs.results.kinds import is_output

    if markdown and as_json:
        raise click.UsageError("choose one of --markdown and --json")
    of_outputs = {key: value for key in ("scale", "start") if (value := options.pop(key)) is not None}
    if is_output(old) or is_output(new):
        if html or figures or options.pop("module"):
            raise click.UsageError("--html, --figures and --module are for decks")
        if click.get_current_context().get_parameter_source("rtol") is click.core.ParameterSource.DEFAULT:
            del options["rtol"]
        _diff_outputs(old, new, markdown, as_json, options | of_outputs)
    if of_outputs:
        raise click.UsageError("--scale and --start are for outputs; the scale between two decks is found")
    result = api.diff(old, new, **options)
    if html or figures:
        from floatdeck.jobs.report.page import Report

        save_report(
            Report.of_diff(result),
            html,
            figures,
            figure_format,
            force,
            result.old.provenance.files | result.new.provenance.files,
        )
    if as_json:
        print_json(result.to_dict())
    elif markdown:
        terminal.say(terminal.safe(wording.markdown(result)))
    else:
        if not result.same:
            rows = wording.consequence_rows(result)
            terminal.table(rows, colours=["yellow" if row[2] != row[3] else None for row in rows[1:]])
        for title, changes in wording.sections(result):
            terminal.heading(title)
            colours = [
                None if change.departure is None else "red" if change.departure else "green"
                for change in changes
            ]
            terminal.table(
                [wording.HEADING, *wording.change_rows(changes)], left=len(wording.HEADING), colours=colours
            )
        terminal.say("\n" * (not result.same) + wording.verdict(result))
    sys.exit(0 if result.same else NO)


@main.command()
@click.argument("directory", type=PATH, metavar="DIR")
@click.option("--update", is_flag=True, help="Store the decks that are new or have changed.")
@click.option("--junit", type=PATH, metavar="FILE.xml", help="Write JUnit XML.")
@_tolerances(1e-3)
@as_json
def regress(directory: Path, junit: Path | None, as_json: bool, **options: Any) -> None:
    """Regenerate each case under DIR, and compare it with its stored deck."""
    from floatdeck.formats.output_folder import check_file, write_file
    from floatdeck.jobs import regress

    if junit:
        check_file(junit, kind="junit")
    results = []
    for case in regress.find_cases(directory):
        results.append(result := regress.regress_safely(case, **options))
        colour = {"same": "green", "different": "red", "error": "red"}.get(result.status)
        terminal.say(
            f"{click.style(f'{result.status:<9}', fg=colour)} {terminal.safe(result.case)}", err=as_json
        )
        for line in result.explanation().splitlines():
            terminal.say(f"    {terminal.safe(line)}", err=as_json)
    if junit:
        write_file(junit, regress.junit_xml(results), kind="junit")
    if as_json:
        print_json(regress.to_dict(results))
    statuses = {result.status for result in results}
    if statuses == {"skipped"}:
        terminal.say("Every case was skipped, so nothing was compared.", err=True)
    sys.exit(
        UNUSABLE if "error" in statuses or statuses == {"skipped"} else NO if "different" in statuses else 0
    )


@main.command()
@click.argument("floater")
@click.argument("turbine", required=False)
@depth
@site
@hub_height
@rating
@as_json
def compare(floater: str, turbine: str | None, as_json: bool, **options: Any) -> None:
    """Size FLOATER for TURBINE by every method that applies. FLOATER may be a case file."""
    from floatdeck.jobs.compare import compare_methods
    from floatdeck.jobs.load_case import make_case

    rows = compare_methods(*make_case(floater, turbine, options))
    print_json({"format_version": 1, "methods": rows}) if as_json else terminal.show_methods(rows)
    sys.exit(0 if any(row["status"] == "ok" for row in rows) else NO)
