"""A deck with a few inputs changed, to see what remains once a fault is mended."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from statistics import median
from typing import Any

from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs, Row, Table, is_number


def with_platform(deck: Deck, **changes: Any) -> Deck:
    return replace(deck, floater=replace(deck.floater, platform=deck.floater.platform.updated(changes)))


def with_hydro(deck: Deck, **changes: Any) -> Deck:
    assert deck.floater.hydro is not None
    return replace(deck, floater=replace(deck.floater, hydro=deck.floater.hydro.updated(changes)))


def with_environment(deck: Deck, **changes: Any) -> Deck:
    return replace(deck, site=replace(deck.site, environment=deck.site.environment.updated(changes)))


def changed_rows(inputs: Inputs, table: str, rows: Collection[Row], **changes: Any) -> Table:
    chosen = {id(row) for row in rows}
    return Table(tuple(row.updated(**changes) if id(row) in chosen else row for row in inputs.table(table)))


def with_mooring_rows(deck: Deck, table: str, rows: Collection[Row], **changes: Any) -> Deck:
    assert deck.mooring is not None
    return replace(
        deck, mooring=deck.mooring.updated({table: changed_rows(deck.mooring, table, rows, **changes)})
    )


def with_anchors_on_seabed(deck: Deck) -> Deck | None:
    """The deck at the depth that most of its anchors were placed for."""
    points = deck.mooring.table("Points") if deck.mooring else ()
    anchors = [row for row in points if row["Attachment"] == "Fixed" and is_number(row["Z"])]
    if not anchors or (level := median(row["Z"] for row in anchors)) >= 0:
        return None
    return with_environment(with_mooring_rows(deck, "Points", anchors, Z=level), WtrDpth=-level)
