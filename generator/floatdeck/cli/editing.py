"""The commands that change a deck's inputs."""

from __future__ import annotations

import sys
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from floatdeck import api
from floatdeck.cli import terminal
from floatdeck.cli.group import NO, as_json, force, library, main, output_folder, print_json

if TYPE_CHECKING:
    from floatdeck.jobs.edit_deck import Edited


def _finish(edited: Edited, figures: dict[str, Any], as_json: bool) -> None:
    """Says what `check` newly finds. A new error makes the exit status 1."""
    written, findings = edited.written, [asdict(found) for found in edited.findings]
    if as_json:
        gone = [asdict(found) for found in edited.gone]
        files = {"main_file": str(written.main_file), "openfast_version": written.version}
        print_json(
            {"format_version": 1, **figures, **files, "new_findings": findings, "mended_findings": gone}
        )
    else:
        terminal.heading("New in this deck" if findings else "`check` finds nothing new.")
        terminal.findings(findings)
        if edited.gone:
            terminal.say(f"No longer found: {', '.join(dict.fromkeys(found.code for found in edited.gone))}.")
        terminal.say(f"\nWrote {written.main_file} for OpenFAST {written.version}.")
    if any(found.severity == "error" for found in edited.findings):
        sys.exit(NO)


@main.command("set")
@click.argument("deck")
@click.argument("assignments", nargs=-1, required=True, metavar="KEY=VALUE...")
@output_folder
@library
@force
@as_json
def set_inputs(
    deck: str,
    assignments: tuple[str, ...],
    output: Path,
    controller_library: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Write DECK with some inputs changed, for its own OpenFAST version.

    A key is named as diff names it, or bare: PtfmMass=4e6, ElastoDyn.DT=0.01, "AddCLin(6,6)=1e8",
    Lines.UnstrLen=850,850,860, ElastoDyn.OutList+=PtfmTAxt.
    """
    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.edit_deck import writing_edited
    from floatdeck.jobs.inputs import access, typed

    source = api.read(deck)
    changes = typed.assignments(source, assignments)
    changed = source.with_inputs(changes)
    loadable = with_library(changed, Path(controller_library) if controller_library else None)
    with writing_edited(source, loadable, output, force, list(changes)) as (_, edited):
        rows = [access.change_of(source, changed, name) for name in changes]
    if not as_json:
        cells = [
            (row["key"], row["unit"], access.shown(row["old"]), access.shown(row["new"])) for row in rows
        ]
        terminal.table([("input", "", "old", "new"), *cells])
    _finish(edited, {"changes": rows}, as_json)


@main.command("get")
@click.argument("deck")
@click.argument("keys", nargs=-1, metavar="[KEY]...")
@as_json
def get_inputs(deck: str, keys: tuple[str, ...], as_json: bool) -> None:
    """Show inputs of DECK with their units and meanings. A KEY may be a module, or hold * and ?."""
    from floatdeck.jobs.inputs import access

    loaded = api.read(deck)
    names = [name for key in keys or ("*",) for name in loaded.keys(key) or [key]]
    found = [loaded.describe(name) for name in dict.fromkeys(names)]
    if as_json:
        print_json(
            {
                "format_version": 1,
                "inputs": [{**vars(one), "value": access.for_json(one.value)} for one in found],
            }
        )
    else:
        rows = [(one.key, access.shown(one.value), one.unit, one.meaning) for one in found]
        terminal.table([("input", "value", "unit", "meaning"), *rows], left=4)


def _show_calibration(result: dict[str, Any]) -> None:
    def number(value: float | None, form: str) -> str:
        return "-" if value is None else format(value, form)

    rows = [("decay", "", "period (s)", "linear (% of critical)", "quadratic", "misfit")]
    for decay in result["decays"]:
        released = (
            f"{decay['motion']}, {decay['displacement']:.3g} {decay['unit']} at {decay['release_s']:.4g} s"
        )
        for side in ("record", "before", "after"):
            figures = decay[side]
            quadratic = f"{number(figures['quadratic_damping'], '.4f')} /{decay['unit']}"
            damping = (number(figures["linear_damping_ratio"], ".2%"), quadratic)
            cells = (number(figures["period_s"], ".4g"), *damping, number(figures.get("misfit"), ".1%"))
            rows.append((released * (side == "record"), side, *cells))
    terminal.table(rows)
    terminal.say()
    inputs = [
        (
            one["key"],
            one["unit"],
            f"{one['before']:.5g}",
            f"{one['after']:.5g}",
            f"± {one['uncertainty']:.2g}",
        )
        for one in result["inputs"]
    ]
    terminal.table([("input", "", "before", "after", "uncertainty"), *inputs])
    terminal.say()
    terminal.findings(result["findings"])


@main.command()
@click.argument("deck")
@click.option("--decay", "decays", multiple=True, required=True, metavar="FILE", help="A record; repeatable.")
@click.option(
    "--fit", multiple=True, metavar="KEY,...", help="The inputs to fit. Default: AddCLin,AddBLin,AddBQuad."
)
@click.option("--scale", default="1", metavar="1:N", help="The records' scale, if they are a model's.")
@output_folder
@library
@force
@as_json
def calibrate(
    deck: str,
    decays: tuple[str, ...],
    fit: tuple[str, ...],
    scale: str,
    output: Path,
    controller_library: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Fit DECK's stiffness and damping to records of free decays, and write the deck."""
    from floatdeck.formats import output_folder
    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.calibrate.calibration import calibrate
    from floatdeck.jobs.edit_deck import writing_edited
    from floatdeck.jobs.report.decay_chart import decay_picture
    from floatdeck.jobs.write_deck import json_text

    source = api.read(deck)
    output_folder.check_target(output, force, source.provenance.files, kind="deck")
    loadable = with_library(source, Path(controller_library) if controller_library else None)
    with terminal.progress("Fitting") as progress:
        result = calibrate(loadable, decays, fit, scale, progress)
    files = {
        "calibration.json": json_text(result.to_dict()).encode(),
        "calibration.png": decay_picture(result),
    }
    with writing_edited(source, result.deck, output, force) as (stage, edited):
        output_folder.put(stage, files)
    if not as_json:
        _show_calibration(result.to_dict())
        terminal.say(f"\n{output / 'calibration.png'} shows each record with its fit.")
    _finish(edited, result.to_dict(), as_json)
