"""The command group, and what the commands share."""

from __future__ import annotations

import atexit
import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from floatdeck.cli import paths, terminal
from floatdeck.errors import DesignError, FloatdeckError

if TYPE_CHECKING:
    from floatdeck.jobs.report.page import Report

NO, UNUSABLE = 1, 2
VERSIONS = click.Choice(["3.5", "4.0", "4.1", "4.2", "5.0"])
METHODS = ("froude", "wu-both", "wu-distance", "leimeister", "kikuchi")
PATH = click.Path(path_type=Path, readable=False)

as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone on standard output.")
force = click.option(
    "--force", is_flag=True, help="Replace a folder that floatdeck wrote; other files in it are kept."
)
output_folder = click.option(
    "-o", "--output", required=True, type=PATH, metavar="DIR", help="The folder to write."
)
library = click.option(
    "--controller-library",
    metavar="FILE",
    help="The compiled controller. Default: that of the rosco package.",
)


site = click.option("--site", metavar="NAME|FILE", help="A built-in site, or a YAML or CSV file.")
depth = click.option("--depth", type=float, metavar="M", help="Depth of water. Default: the floater deck's.")
hub_height = click.option("--hub-height", type=float, metavar="M", help="Default: the turbine's.")
rating = click.option("--rating", type=float, metavar="MW", help="Scale the turbine to this power first.")


figures = click.option(
    "--figures", type=PATH, metavar="DIR", help="Also write each figure, and each table as CSV, here."
)
figure_format = click.option(
    "--figure-format", type=click.Choice(["svg", "png"]), default="svg", help="Default: svg."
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
        try:
            return super().invoke(ctx)
        except FloatdeckError as problem:
            designing = isinstance(problem, DesignError)
            for line in paths.shortened(str(problem)).splitlines():
                terminal.say(
                    click.style("no design: " if designing else "error: ", fg="red") + terminal.safe(line),
                    err=True,
                )
            ctx.exit(NO if designing else UNUSABLE)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(package_name="floatdeck")
def main() -> None:
    """Upscale floating wind turbine decks for OpenFAST.

    A deck is a .fst file, a folder with one, or a built-in name. Exit status: 0 fine, 1 the answer is no,
    2 the input cannot be used.
    """


def print_json(values: Any) -> None:
    import json

    click.echo(json.dumps(values, indent=1, allow_nan=False))


def save_report(
    report: Report, page: Path | None, directory: Path | None, kind: str, force: bool, inputs: frozenset[str]
) -> None:
    from floatdeck.formats import output_folder

    if directory:
        with output_folder.staged(directory, force, inputs) as stage:
            output_folder.put(stage, report.files(kind))
    if page:
        output_folder.write_file(page, report.html(), inputs)
