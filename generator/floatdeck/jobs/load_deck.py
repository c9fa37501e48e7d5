"""From what a user names, a path or a built-in name, to a deck."""

from __future__ import annotations

import difflib
import os
from pathlib import Path

from floatdeck.errors import InputError, raise_all
from floatdeck.formats.other_files import other_than_a_deck
from floatdeck.formats.read import Part, read_deck
from floatdeck.formats.rosco import discon
from floatdeck.formats.rosco.library import INSTALL_ROSCO, with_packaged_library
from floatdeck.formats.write import MAIN_FILE
from floatdeck.model.deck import Deck
from floatdeck.model.validate import uncomputable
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


def exists(path: str | Path) -> bool:
    """False too for a name that no file can have, where `Path.exists` raises."""
    return os.path.exists(path)  # noqa: PTH110


def holds_deck(path: Path) -> bool:
    """Whether a file or folder stands in the way of a built-in name. A folder without a main file does not."""
    try:
        return path.is_file() or any(entry.suffix.lower() == ".fst" for entry in path.iterdir())
    except (OSError, ValueError):
        return False


def _missing(name: str) -> InputError:
    near = difflib.get_close_matches(Path(name).name.lower(), [*own_floaters(), *ROSCO_DECKS], 1)
    advice = f"did you mean {near[0]}? floatdeck list shows them all" if near else "check the name"
    return InputError(f"there is no such file, folder or built-in deck; {advice}", name)


def load(
    deck: DeckLike, *, part: Part = "whole", mooring_file: str | None = None, built_in: bool = False
) -> Deck:
    """The deck to design or compute with."""
    loaded = load_as_it_is(deck, part=part, mooring_file=mooring_file, built_in=built_in)
    raise_all(list(uncomputable(loaded)))
    return loaded


def load_as_it_is(
    deck: DeckLike, *, part: Part = "whole", mooring_file: str | None = None, built_in: bool = False
) -> Deck:
    """A deck on disk comes before the built-in one of its name, unless the name is known to be `built_in`."""
    if isinstance(deck, Deck):
        return deck
    path, name = Path(deck), os.fspath(deck)
    built_in = built_in or (is_built_in(name) and not holds_deck(path))
    if not built_in and not exists(path):
        raise _missing(name)
    if mooring_file and not exists(mooring_file):
        raise InputError("there is no such file; check the name", mooring_file)
    try:
        read = read_deck(
            _built_in(name) if built_in else path,
            part=part,
            mooring_file=Path(mooring_file) if mooring_file else None,
        )
    except InputError:
        if not built_in and (other := other_than_a_deck(path)):
            raise other from None
        raise
    except OSError as problem:
        raise InputError(
            f"it cannot be read: {problem.strerror or problem}", problem.filename or name
        ) from None
    return with_packaged_library(read) if built_in else read


def name_of(deck: Deck, as_turbine: bool = False) -> str | None:
    """The built-in name or the absolute path that a deck was read from; None if it was made in memory."""
    if not deck.provenance.path:
        return None
    main = Path(deck.provenance.path)
    if str(main.resolve()) not in deck.provenance.files:  # the working folder has changed since
        main = next(
            (Path(name) for name in sorted(deck.provenance.files) if Path(name).name == main.name), main
        )
    folder = main.resolve().parent
    names = [name for name, path in own_floaters().items() if path.parent.resolve() == folder]
    names += [name for name in ROSCO_DECKS if (path := rosco_deck(name)) and path.resolve() == folder]
    return names[0 if as_turbine else -1] if names else str(main.resolve())


def is_on_disk(deck: Deck, name: str) -> bool:
    """Whether reading `name` gives this deck."""
    try:
        return load(name, built_in=is_built_in(name)) == deck
    except InputError:
        return False
