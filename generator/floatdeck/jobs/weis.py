"""Exchange with WEIS: its `fst_vt` dictionary, through openfast-io's own reader and writer."""

from __future__ import annotations

import contextlib
import copy
import io
import tempfile
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from floatdeck.errors import InputError
from floatdeck.formats.read import read_deck
from floatdeck.formats.rosco.discon import WORDED_SETTINGS
from floatdeck.formats.syntax.layout import layout
from floatdeck.jobs.upscale import write_design
from floatdeck.jobs.write_deck import write_deck
from floatdeck.model.deck import Deck, Provenance
from floatdeck.model.findings import note
from floatdeck.model.values import UNUSED

_VERSION = "5.0"
_ROUNDING = (
    "The deck came through openfast-io's writer, which rounds mooring data to four decimals and keeps only"
    " the output channels that it knows."
)


def _openfast_io(module: str, name: str) -> Any:
    try:
        return getattr(import_module(f"openfast_io.{module}"), name)()
    except ImportError:
        raise InputError('fst_vt needs openfast-io; install it with pip install "floatdeck[weis]"') from None


def _execute(worker: Any, failure: str) -> None:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            worker.execute()
    except Exception as problem:  # openfast-io has no errors of its own
        raise InputError(f"{failure}: {type(problem).__name__}: {problem}") from problem


def to_fst_vt(deck: Deck, directory: Path) -> dict[str, Any]:
    reader = _openfast_io("FAST_reader", "InputReader_OpenFAST")
    written = (
        write_design(deck, directory, _VERSION)[0]
        if deck.is_as_designed
        else write_deck(deck, directory, _VERSION)
    )
    main_file = written.main_file.resolve()
    reader.FAST_directory, reader.FAST_InputFile = str(main_file.parent), main_file.name
    _execute(reader, f"openfast-io cannot read the deck in {directory}")
    fst_vt: dict[str, Any] = reader.fst_vt
    if deck.rosco and not fst_vt.get("DISCON_in"):
        raise InputError('openfast-io needs rosco to read the controller; pip install "floatdeck[rosco]"')
    # ROSCO takes an absent setting as 0, but its toolbox insists on having them all.
    for key in layout("ROSCO") if deck.rosco else ():
        fst_vt["DISCON_in"].setdefault(key, UNUSED if key in WORDED_SETTINGS else 0)
    return fst_vt


def from_fst_vt(fst_vt: dict[str, Any]) -> Deck:
    writer = _openfast_io("FAST_writer", "InputWriter_OpenFAST")
    with tempfile.TemporaryDirectory(prefix="floatdeck-") as scratch:
        writer.fst_vt, writer.FAST_runDirectory = copy.deepcopy(fst_vt), scratch
        writer.FAST_namingOut = "fst_vt"
        _execute(writer, "openfast-io cannot write this fst_vt; is it whole, and for OpenFAST 5.0?")
        deck = read_deck(Path(scratch))
    notes = (*deck.provenance.notes, note("translated-input", _ROUNDING))
    return replace(deck, provenance=Provenance("", deck.provenance.version, deck.provenance.files, notes))
