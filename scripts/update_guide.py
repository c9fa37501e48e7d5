"""Run the commands of docs/guide.md, and write their output and pictures into the guide.

    python scripts/update_guide.py

Each `$ ` line of a console block is run, in order, in one empty folder. A comment before a block steers it:
`<!-- only: A | B -->` shows only the paragraphs of output that start with A or B, and `<!-- file: NAME -->`
saves the block as that file. The picture images/guide-FOLDER-NAME.png is FOLDER/NAME.png of that run.
"""

from __future__ import annotations

import contextlib
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from click.testing import CliRunner
from PIL import Image

from floatdeck.cli import main

GUIDE = Path(__file__).resolve().parent.parent / "docs" / "guide.md"
BLOCK = re.compile(r"(?:<!-- (only|file): ([^\n]*) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
PICTURE = re.compile(r"images/(guide-([a-z0-9]+)-([a-z-]+)\.png)")
PICTURE_WIDTH = 900  # pixels


def run(command: str, last_status: int) -> tuple[str, int]:
    """A command's output and exit status. floatdeck runs in this process, which saves its start-up."""
    program, *arguments = shlex.split(command)
    if command == "echo $?":
        return f"{last_status}\n", 0
    if program != "floatdeck":
        program = sys.executable if program == "python" else program
        return subprocess.run([program, *arguments], check=True, capture_output=True, text=True).stdout, 0
    result = CliRunner().invoke(main, arguments, catch_exceptions=False)
    if result.exit_code > 1:
        raise RuntimeError(f"{command} failed:\n{result.output}")
    return result.output, result.exit_code


def abridged(output: str, starts: list[str]) -> str:
    """The paragraphs that begin with one of `starts`, with dots where others are left out."""
    paragraphs = output.strip("\n").split("\n\n")
    if lacking := [start for start in starts if not any(one.startswith(start) for one in paragraphs)]:
        raise RuntimeError(f"no paragraph starts with {lacking} in:\n{output}")
    kept = "\n\n".join(one if one.startswith(tuple(starts)) else "..." for one in paragraphs)
    return re.sub(r"(\.\.\.\n\n)+(?=\.\.\.)", "", kept) + "\n"


def refreshed(guide: str, folder: Path) -> str:
    """The guide with the output that its commands give in `folder`."""

    def block(found: re.Match[str]) -> str:
        directive, value, language, body = found.groups()
        if directive == "file":
            Path(value).parent.mkdir(exist_ok=True)
            Path(value).write_text(body, encoding="utf-8")
        if language != "console":
            return found[0]
        shown, status = "", 0
        for command in re.findall(r"^\$ (.*)$", body, re.MULTILINE):
            output, status = run(command, status)
            if directive == "only" and command.startswith("floatdeck"):
                output = abridged(output, value.split(" | "))
            shown += f"$ {command}\n{output}"
        return found[0].replace(body, shown)

    with contextlib.chdir(folder):
        return BLOCK.sub(block, guide)


def pictures(guide: str, folder: Path) -> dict[Path, Path]:
    """Each picture that the guide shows, and the figure in `folder` that it is made from."""
    return {
        GUIDE.parent / "images" / file: folder / place / f"{name}.png"
        for file, place, name in PICTURE.findall(guide)
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        text = refreshed(GUIDE.read_text(encoding="utf-8"), Path(scratch))
        for picture, figure in pictures(text, Path(scratch)).items():
            image = Image.open(figure).convert("RGB")
            image.thumbnail((PICTURE_WIDTH, 2 * PICTURE_WIDTH), Image.Resampling.LANCZOS)
            image.quantize(64, Image.Quantize.FASTOCTREE).save(picture, optimize=True)
        GUIDE.write_text(text, encoding="utf-8")
