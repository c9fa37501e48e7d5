"""From what a user names, a path or a built-in name, to a deck."""

from __future__ import annotations

import difflib
import os
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.read import Part, read_deck
from floatdeck.formats.rosco import discon
from floatdeck.formats.rosco.library import INSTALL_ROSCO, with_packaged_library
from floatdeck.formats.write import MAIN_FILE
from floatdeck.model.deck import Deck
from floatdeck.resources import data_folder

DeckLike = Deck | str | os.PathLike[str]
_IEA = "IEA-15-240-RWT/IEA-15-240-RWT-UMaineSemi"
ROSCO_DECKS = {
    "nrel-5mw": ("NREL-5MW", "NREL 5 MW turbine, on land"),
    "iea-15mw": (_IEA, "IEA 15 MW turbine, with its tower for floaters"),
    "volturnus-s": (_IEA, "VolturnUS-S semi-submersible under the IEA 15 MW"),
}


def own_floaters() -> dict[str, Path]:
    return {
        main.parent.name: main
        for main in sorted(data_folder("reference_decks").glob(f"floaters/*/{MAIN_FILE}"))
    }


def example_cases() -> dict[str, Path]:
    return {path.stem: path for path in sorted(data_folder("reference_decks").glob("examples/*.yaml"))}


def rosco_deck(name: str) -> Path | None:
    package = discon.installed_package()
    folder = package and package.parent / "Examples" / "Test_Cases" / ROSCO_DECKS[name][0]
    return folder if folder and folder.is_dir() else None


def built_in_folders() -> dict[str, Path]:
    """The folder of each built-in deck that is installed."""
    packaged = {name: folder for name in ROSCO_DECKS if (folder := rosco_deck(name))}
    return {**{name: main.parent for name, main in own_floaters().items()}, **packaged}


def is_built_in(name: str) -> bool:
    return name in ROSCO_DECKS or name in own_floaters()


def _built_in(name: str) -> Path:
    if name not in ROSCO_DECKS:
        return own_floaters()[name]
    found = rosco_deck(name)
    if found is None:
        raise InputError(f"{name} is a deck of the rosco package; install it with {INSTALL_ROSCO}")
    return found


def load(deck: DeckLike, *, part: Part = "whole", mooring_file: str | None = None) -> Deck:
    """A file or folder of the same name comes before a built-in deck."""
    if isinstance(deck, Deck):
        return deck
    path, name = Path(deck), os.fspath(deck)
    built_in = not path.exists() and is_built_in(name)
    if (
        not path.exists()
        and not built_in
        and (near := difflib.get_close_matches(name, [*own_floaters(), *ROSCO_DECKS], 1))
    ):
        raise InputError(
            f"there is no such file, folder or built-in deck; did you mean {near[0]}? floatdeck list shows"
            " them all",
            name,
        )
    read = read_deck(
        _built_in(name) if built_in else path,
        part=part,
        mooring_file=Path(mooring_file) if mooring_file else None,
    )
    return with_packaged_library(read) if built_in else read
