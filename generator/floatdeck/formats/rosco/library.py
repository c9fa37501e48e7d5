"""Which compiled controller a written deck loads."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath

from floatdeck.errors import InputError
from floatdeck.formats.rosco import discon
from floatdeck.formats.syntax.text import base_name
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning

REPLACED, ELSEWHERE = "library-replaced", "library-elsewhere"
# The sizes are of rosco 2.10.6 on Linux. The library and the decks need none of the toolbox's dependencies.
INSTALL_ROSCO = 'pip install --no-deps rosco (0.1 GB; "floatdeck[rosco]" adds its toolbox, and takes 0.9 GB)'


def loads_here(library: str) -> bool:
    """Whether the file exists and is for this operating system."""
    for_windows = library.lower().endswith(".dll")
    return Path(library).is_file() and for_windows == discon.LIBRARY_NAME.endswith(".dll")


def _pointing_at(deck: Deck, library: Path, *notes: Finding) -> Deck:
    assert deck.controller is not None
    servo = deck.controller.servo.noting(*notes)
    return replace(deck, controller=replace(deck.controller, servo=servo, library=str(library.absolute())))


def with_packaged_library(deck: Deck) -> Deck:
    """A ROSCO deck pointing at the installed package's library, with nothing said: for the built-in decks."""
    packaged = discon.installed_library() if deck.rosco else None
    return _pointing_at(deck, packaged) if packaged else deck


def with_library(deck: Deck, library: Path | None = None, *, keep_own: bool = True) -> Deck:
    """The deck pointing at `library`, or else at a ROSCO that can run it. A replacement leaves a finding.

    With `keep_own`, the deck's own build of ROSCO stays if it loads here and can read the settings as written.
    """
    if library is not None and not library.is_file():
        raise InputError(
            "there is no such file; name ROSCO's compiled library", str(library), key="controller_library"
        )
    if deck.controller is None:
        return deck
    if library:
        return _pointing_at(deck, library)
    own, packaged = deck.controller.library, discon.installed_library()
    if deck.rosco is None or packaged is None:
        return deck
    origin = deck.controller.servo.origin("DLL_FileName")
    if own in ("", discon.LIBRARY_NAME) or (loads_here(own) and packaged.samefile(own)):
        return _pointing_at(deck, packaged)
    if not loads_here(own):
        message = (
            f"{base_name(own)} is missing or is for another operating system, so the deck loads the library of"
            " the rosco package. If yours was a changed ROSCO, name it with --controller-library."
        )
        return _pointing_at(deck, packaged, note(REPLACED, message, origin))
    outdated = any(found.code == "old-rosco" for found in deck.rosco.notes)
    if keep_own and not outdated:
        return deck
    reason = ", since the settings are now laid out for ROSCO 2.10" if outdated else ""
    message = (
        f"The deck loads the library of the rosco package in place of your {base_name(own)}{reason}. To keep"
        " yours, name it with --controller-library."
    )
    return _pointing_at(deck, packaged, warning(REPLACED, message, origin))


def with_library_anywhere(deck: Deck, library: str | None) -> Deck:
    """As `with_library`, but an absolute path may be one of the machine that will run the deck."""
    is_absolute = library and (PurePosixPath(library).is_absolute() or PureWindowsPath(library).is_absolute())
    if not library or not is_absolute or Path(library).exists() or deck.controller is None:
        return with_library(deck, Path(library) if library else None)
    message = f"{library} is not on this machine. The decks name it all the same, so it must be there where they run."
    servo = deck.controller.servo.noting(note(ELSEWHERE, message))
    return replace(
        deck, controller=replace(deck.controller, servo=servo, library=library, library_elsewhere=True)
    )
