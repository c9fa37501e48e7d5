"""Telling outputs and folders of runs from decks. `diff` asks as it starts, so this imports nothing heavy."""

from __future__ import annotations

import os
from pathlib import Path

from floatdeck.formats.run_table import RUN_TABLE

_SUFFIXES = (".outb", ".out", ".dbg", ".dbg2")


def is_study(path: Path) -> bool:
    return (path / RUN_TABLE).is_file()


def is_output(name: str | os.PathLike[str]) -> bool:
    return is_study(Path(name)) or (Path(name).suffix.lower() in _SUFFIXES and not Path(name).is_dir())
