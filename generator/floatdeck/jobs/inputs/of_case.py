"""The inputs that a case states, put into the deck that was designed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from floatdeck.design.record import Design
from floatdeck.errors import Faults, InputError, raise_all
from floatdeck.jobs.inputs import typed
from floatdeck.jobs.inputs.catalogue import Entry, catalogue_of
from floatdeck.jobs.inputs.places import MAIN
from floatdeck.model.deck import INITIAL_MOTIONS, Deck
from floatdeck.model.findings import warning
from floatdeck.model.typed.validation import line_of

_OF_THE_START = (*INITIAL_MOTIONS, "RotSpeed", "Azimuth", "BlPitch(1)", "BlPitch(2)", "BlPitch(3)")


def _leaves_the_design(entry: Entry) -> bool:
    """Whether the input belongs to the run, and not to the floating turbine."""
    is_of_the_run = entry.place == MAIN or entry.module in ("SeaState", "InflowWind")
    return is_of_the_run or entry.key in _OF_THE_START or entry.field.type == "channels"


def _edited(deck: Deck, record: Design, file: str | None, lines: Mapping[str, int]) -> Deck:
    try:
        return deck.with_inputs(typed.of_case(deck, record.case.inputs))
    except InputError as problem:
        faults = problem.faults if isinstance(problem, Faults) else (problem,)
    keys = [f"inputs.{fault.key}" if fault.key else "inputs" for fault in faults]
    lines_at = (line_of(key, lines) for key in keys)
    raise_all(
        [
            InputError(one.message, file, line, key)
            for one, line, key in zip(faults, lines_at, keys, strict=True)
        ]
    )
    return deck


def with_stated_inputs(record: Design, file: str | None, lines: Mapping[str, int]) -> Design:
    if not record.case.inputs:
        return record
    deck, unsettled = (_edited(one, record, file, lines) for one in (record.result.deck, record.unsettled))
    catalogue = catalogue_of(record.result.deck)
    late = [name for name in record.case.inputs if not _leaves_the_design(catalogue.find(name).entries[0])]
    message = (
        f"The case sets {', '.join(late)} after the design. The check is of the deck as written, but the ballast,"
        " the limits and the loads are those of the design without these inputs. To design with them, give"
        " `floatdeck set` the source deck."
    )
    notes = (warning("inputs-after-design", message),) if late and record.limits else ()
    return replace(record, result=record.result.of(deck), unsettled=unsettled, notes=(*record.notes, *notes))
