"""Keeping the events that a deck means never to happen out of its run, however long the run becomes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from floatdeck.checks.events import (
    FAIL_TIME,
    Event,
    described,
    effects,
    means_never,
    never_after,
    timed_events,
)
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.values import Table

EVENT_POSTPONED = "event-postponed"


def _rescheduled(deck: Deck, event: Event, moved: Callable[[float], float]) -> Deck:
    if event.key == FAIL_TIME:
        rows = (row.updated(FailTime=moved(row[FAIL_TIME])) for row in event.inputs.table("Failure"))
        return replace(deck, mooring=event.inputs.updated(Failure=Table(tuple(rows))))
    assert deck.controller is not None
    servo, times = deck.controller.servo, tuple(map(moved, event.times))
    change = {event.key: times if isinstance(event.inputs[event.key], tuple) else times[0]}
    if event.inputs.kind == "ROSCO":
        change = {"DLL_InFile": servo["DLL_InFile"].updated(change)}
    return replace(deck, controller=replace(deck.controller, servo=servo.updated(change)))


def _postponed(deck: Deck, is_never: Callable[[float], bool]) -> tuple[Deck, list[Event]]:
    """The deck with those times put beyond its run, and the armed events that had them."""
    duration = deck.simulation["TMax"]

    def moved(time: float) -> float:
        return never_after(duration) if time <= duration and is_never(time) else time

    events = [one for one in timed_events(deck) if tuple(map(moved, one.times)) != one.times]
    for event in events:
        deck = _rescheduled(deck, event, moved)
    return deck, [one for one in events if one.armed]


def without_never_events(deck: Deck) -> tuple[Deck, list[Finding]]:
    """The deck with each time such as 9999.9 that its own TMax reaches put beyond the run."""
    deck, events = _postponed(deck, lambda time: means_never(time, deck))
    if not events:
        return deck, []
    duration = deck.simulation["TMax"]
    message = (
        f"The run of {duration:g} s would reach {described(events)}, which usually means never. Each time is now"
        f" {never_after(duration):.1f} s. If you did mean that {effects(events)}, state a time that is not all"
        " nines."
    )
    return deck, [warning(EVENT_POSTPONED, message, events[0].origin)]


def running_for(deck: Deck, duration: float) -> tuple[Deck, list[Finding]]:
    """The deck with TMax at `duration` (s). What lay beyond the end of its own run stays beyond the new end."""
    own_end = deck.simulation["TMax"]
    longer = replace(deck, simulation=deck.simulation.updated(TMax=duration))
    longer, events = _postponed(longer, lambda time: time > own_end or means_never(time, deck))
    if not events:
        return longer, []
    message = (
        f"The new run would reach {described(events)}. The source does not mean that to happen in its run of"
        f" {own_end:g} s, so each time is put beyond the new end."
    )
    plain = all(means_never(min(one.times), deck) for one in events)
    grade = note if plain else warning
    return longer, [grade(EVENT_POSTPONED, message, events[0].origin)]
