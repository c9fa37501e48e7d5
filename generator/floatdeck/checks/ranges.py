"""The ranges and choices of every input of a deck."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from floatdeck.formats.file_faults import translated_keys
from floatdeck.formats.syntax.layout import VERSIONS, layout
from floatdeck.formats.syntax.limits import breaches, foreign_values
from floatdeck.formats.versions import nearest_writable
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, error
from floatdeck.model.remembered import remembered
from floatdeck.model.validate import uncomputable
from floatdeck.model.values import Inputs

_FILES = 40  # of two decks
_NO_LIMITS = ("ROSCO", "MAP", "FEAMooring", "AeroDyn14")


def version_of(deck: Deck) -> float:
    """The deck's version as a number; one before 3.5 is judged as 3.5, the nearest that floatdeck writes."""
    return float(nearest_writable(deck.provenance.version))


def _files(deck: Deck) -> list[Inputs]:
    """The inputs of each file, with the main file's switches put back for the conditions that name them."""
    switches = {
        "CompElast": 2 if deck.turbine.beam_blades else 1,
        "CompAero": 2 * bool(deck.turbine.aero),
        "CompServo": int(bool(deck.controller)),
        "CompSeaSt": int(bool(deck.site.sea)),
        "CompHydro": int(bool(deck.floater.hydro)),
    }
    found = {
        id(one): one for one in deck.contents() if isinstance(one, Inputs) and one.kind not in _NO_LIMITS
    }
    return [
        _with_switches(one, tuple(switches.items())) if one.kind == "OpenFAST" else one
        for one in found.values()
    ]


def _judged(inputs: Inputs, version: str, others: Mapping[str, Inputs]) -> tuple[Finding, ...]:
    return tuple(breaches(inputs, version, others, layout(inputs.kind).keys() - translated_keys(inputs.kind)))


_of_one_file = remembered(
    _judged,
    lambda inputs, version, others: (inputs, version, foreign_values(inputs, version, others)),
    kept=_FILES,
)
_with_switches = remembered(lambda main, switches: main.updated(dict(switches)))


def _breaches(deck: Deck) -> Iterator[Finding]:
    files, version = _files(deck), nearest_writable(deck.provenance.version)
    by_kind = {inputs.kind: inputs for inputs in reversed(files)}
    for inputs in files:
        for found in _of_one_file(inputs, version, by_kind):
            # The rules of releases before 3.5 are not known, so there it may run as it is.
            yield found if deck.provenance.version in VERSIONS else replace(found, severity="warning")


def range_findings(deck: Deck) -> list[Finding]:
    """What the deck's version refuses, and what it would take but no physics can make sense of."""
    found = list(dict.fromkeys(_breaches(deck)))
    places = {(one.file, one.line) for one in found if one.severity == "error"}
    for fault in uncomputable(deck):
        origin = Origin(fault.file or "", fault.line or 0)
        if origin not in places:
            message = f"{fault.key} has a value that no turbine can have: {fault.message}."
            found.append(error("impossible-value", message, origin))
    return found
