"""A sweep's folder: the rows and decks that are finished, and the table with its plots."""

from __future__ import annotations

import json
import logging
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats import output_folder
from floatdeck.formats.csv_table import csv_text
from floatdeck.formats.manifest import SWEEP_MANIFEST, Manifest, read_manifest
from floatdeck.jobs.compare import Row, failed_row
from floatdeck.jobs.write_deck import json_text
from floatdeck.version import own_version

VERSION_KEY = "floatdeck_version"
_TABLES = ("sweep.json", "sweep.csv")


def _plot(axis: str) -> str:
    return f"by-{axis}.png"


class SweepFolder:
    def __init__(self, path: Path, axes: Sequence[str]) -> None:
        """Claims the folder, or refuses it before any work is done."""
        self.path = path
        with output_folder.writing(path, "folder"):
            own = read_manifest(path, SWEEP_MANIFEST)
            if own is None and path.exists() and (not path.is_dir() or any(path.iterdir())):
                raise InputError("this exists and is not a sweep's folder; choose another", str(path))
            self.own = own if own and own.files else Manifest("sweep", dict.fromkeys(self._unlisted()))
            output_folder.refuse_foreign(path, self.own, [*_TABLES, *map(_plot, axes)])
        output_folder.replace_file(path / SWEEP_MANIFEST, self.own.text())

    def _unlisted(self) -> list[str]:
        """The first release kept no list of a sweep's files, but its table names the plots."""
        with suppress(OSError, ValueError, KeyError, TypeError):
            return [*_TABLES, *map(_plot, json.loads((self.path / _TABLES[0]).read_bytes())["axes"])]
        return list(_TABLES) if (self.path / "points").is_dir() else []

    def deck(self, name: str) -> Path:
        return self.path / "decks" / name

    def save(self, name: str, row: Row) -> None:
        stored = json.dumps({VERSION_KEY: own_version(), **row})
        output_folder.replace_file(self.path / "points" / f"{name}.json", stored.encode())

    def is_of_other_versions(self) -> bool:
        """Whether rows are stored, and this version of floatdeck stored none of them."""
        versions = set()
        for path in self.path.glob("points/*.json"):
            with suppress(OSError, ValueError, AttributeError, TypeError):
                versions.add(json.loads(path.read_bytes()).get(VERSION_KEY))
        return bool(versions) and own_version() not in versions

    def saved(self, name: str, with_deck: bool) -> Row | None:
        """The row of an earlier run, if it is whole, and its deck too."""
        with suppress(OSError, ValueError):
            row = json.loads((self.path / "points" / f"{name}.json").read_bytes())
            whole = isinstance(row, dict) and row.keys() >= failed_row("").keys()
            if whole and (not with_deck or row["resulting_scale"] is None or self._has_deck(name)):
                return {key: value for key, value in row.items() if key != VERSION_KEY}
        return None

    def _has_deck(self, name: str) -> bool:
        folder, own = self.deck(name), None
        with suppress(InputError):
            own = read_manifest(folder)
        if own is None and folder.is_dir() and any(folder.iterdir()):
            output_folder.set_aside(folder)
        if own is None or not all((folder / file).is_file() for file in own.files):
            return False
        if edited := [
            file for file, known in own.files.items() if known and not own.vouches_for(folder, file)
        ]:
            logging.getLogger("floatdeck").warning(
                "%s has been edited (%s) and is left as it is; its row describes the deck as it was written.",
                *(folder, ", ".join(edited)),
            )
        return True

    def write_table(self, result: dict[str, Any]) -> None:
        from floatdeck.jobs.report.page import image
        from floatdeck.jobs.report.trends import trends

        rows = result["rows"]
        columns = list(dict.fromkeys(key for row in rows for key in row))
        files = {
            "sweep.json": json_text(result).encode(),
            "sweep.csv": csv_text([columns, *([row.get(key) for key in columns] for row in rows)]),
            **{_plot(axis): image(figure, "png") for axis, figure in trends(result["axes"], rows).items()},
        }
        output_folder.renew(self.path, SWEEP_MANIFEST, self.own, files)
