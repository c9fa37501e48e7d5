"""The command group, and what the commands share."""

from __future__ import annotations

import atexit
import gc
import logging
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from floatdeck.cli import paths, terminal
from floatdeck.errors import DesignError, FloatdeckError, InputError
from floatdeck.jobs.termination import ending_on_terminate
from floatdeck.model.typed.version import short_version

if TYPE_CHECKING:
    from floatdeck.jobs.report.page import Report


class _Versions(click.Choice):  # type: ignore[type-arg]
    """Takes v5.0.0 and 4.1.2 too."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return super().convert(short_version(value) or value, param, ctx)


NO, UNUSABLE = 1, 2
VERSIONS = _Versions(["3.5", "4.0", "4.1", "4.2", "5.0"])
METHODS = ("froude", "wu-both", "wu-distance", "leimeister", "kikuchi", "least-cost", "similar")
PATH = click.Path(path_type=Path, readable=False)

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone on standard output.")
force = click.option(
    "--force",
    is_flag=True,
    help="Replace a folder that floatdeck wrote; other files and edits in it are kept.",
)
output_folder = click.option(
    "-o", "--output", required=True, type=PATH, metavar="DIR", help="The folder to write."
)
library = click.option(
    "--controller-library",
    metavar="FILE",
    help="The compiled controller. Default: that of the rosco package.",
)


site = click.option("--site", metavar="NAME|FILE", help="A built-in site, or a YAML, CSV or .xlsx file.")
depth = click.option("--depth", type=float, metavar="M", help="Depth of water. Default: the floater deck's.")
hub_height = click.option("--hub-height", type=float, metavar="M", help="Default: the turbine's.")
rating = click.option("--rating", type=float, metavar="MW", help="Scale the turbine to this power first.")


start = click.option(
    "--start", type=float, metavar="S", help="Leave out the time before this in output files."
)
figures = click.option(
    "--figures", type=PATH, metavar="DIR", help="Also write each figure, and each table as CSV, here."
)
figure_format = click.option(
    "--figure-format", type=click.Choice(["svg", "png"]), default="svg", help="Default: svg."
)


class _Warnings(logging.Handler):
    """Shows each warning of the "floatdeck" logger once, and what a long search has to tell."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno < logging.WARNING:
            terminal.say_over_progress(record.getMessage())
        elif (message := record.getMessage()) not in self.shown:
            self.shown.add(message)
            terminal.say(
                click.style("warning: ", fg="yellow") + terminal.safe(paths.shortened(message)), err=True
            )


class Commands(click.Group):
    """Turns floatdeck's errors into a message and an exit status."""

    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if hasattr(stream, "reconfigure"):
                stream.reconfigure(errors="backslashreplace")
        # A run makes many small objects and next to no cycles, so collecting often, and at exit, is wasted.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        logger, warnings = logging.getLogger("floatdeck"), _Warnings()
        logger.addHandler(warnings)
        try:
            with ending_on_terminate():
                return super().invoke(ctx)
        except OSError as refusal:
            if refusal.filename is None:  # a closed pipe, which click knows
                raise
            terminal.say(
                click.style("error: ", fg="red") + terminal.safe(f"{refusal.filename}: {refusal.strerror}"),
                err=True,
            )
            ctx.exit(UNUSABLE)
        except FloatdeckError as problem:
            designing = isinstance(problem, DesignError)
            for line in paths.shortened(str(problem)).splitlines():
                terminal.say(
                    click.style("no design: " if designing else "error: ", fg="red") + terminal.safe(line),
                    err=True,
                )
            ctx.exit(NO if designing else UNUSABLE)
        finally:
            logger.removeHandler(warnings)


def _show_version(ctx: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked and not ctx.resilient_parsing:
        from floatdeck.version import own_version

        click.echo(f"floatdeck, version {own_version()}")
        ctx.exit()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version and exit.",
)
def main() -> None:
    """Upscale floating wind turbine decks for OpenFAST.

    A deck is a .fst file, a folder with one, or a built-in name. Exit status: 0 fine, 1 the answer is no,
    2 the input cannot be used.
    """


def print_json(values: Any) -> None:
    """In pieces, since the figures of a thousand runs would fill the memory as one text."""
    import itertools
    import json

    pieces = json.JSONEncoder(indent=1, allow_nan=False, default=lambda one: one.to_dict()).iterencode(values)
    while text := "".join(itertools.islice(pieces, 200_000)):
        click.echo(text, nl=False)
    click.echo()


def save_report(
    report: Report, page: Path | None, directory: Path | None, kind: str, force: bool, inputs: frozenset[str]
) -> None:
    from floatdeck.formats import output_folder

    if page:
        output_folder.check_file(page, inputs, kind="report")
    if page and directory and directory.absolute().is_relative_to(page.absolute()):
        raise InputError("the page and the folder of figures need different names", str(page))
    if directory:
        with output_folder.staged(directory, force, inputs, kind="figures") as stage:
            output_folder.put(stage, report.files(kind))
    if page:
        output_folder.write_file(page, report.html(), inputs, kind="report")
