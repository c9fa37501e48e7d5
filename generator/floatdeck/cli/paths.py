"""Paths as the terminal shows them: from the working folder, or from a built-in deck's name."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

import click


def _built_in_folders() -> dict[str, Path]:
    """Names that the user typed come first, since two may share a folder. One that a file hides is left out."""
    from floatdeck.jobs.load_deck import built_in_folders

    context = click.get_current_context(silent=True)
    typed = list(context.params.values()) if context else []
    named = sorted(built_in_folders().items(), key=lambda entry: entry[0] not in typed)
    return {name: folder for name, folder in named if not Path(name).exists()}


def built_in_name(folder: Path) -> str | None:
    """The name of the built-in deck that lies in `folder`, if one does."""
    return next((name for name, own in _built_in_folders().items() if own == folder), None)


def shortened(text: str) -> str:
    """`text` with its absolute paths made short. A quoted path is a deck's own value, and stays."""
    prefixes = [(folder, name + os.sep) for name, folder in _built_in_folders().items()]
    with suppress(OSError):  # the working folder may have been deleted
        prefixes.append((Path.cwd(), ""))
    for folder, short in prefixes:
        text = re.sub(rf"(?<!\S){re.escape(f'{folder}{os.sep}')}(?=\S)", short.replace("\\", r"\\"), text)
    return text
