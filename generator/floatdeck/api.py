"""The public functions. Each imports what it needs when called, so that the command starts quickly."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from floatdeck.checks.figures import Check
    from floatdeck.model.deck import Deck
    from floatdeck.sources import DeckLike


def read(path: str | os.PathLike[str]) -> Deck:
    """Read a deck of any version: a .fst file, a folder with one, or a built-in name."""
    from floatdeck.sources import load

    return load(path)


def write(
    deck: Deck, directory: str | os.PathLike[str], *, openfast_version: str | None = None, force: bool = False
) -> Path:
    """Write a self-contained deck, and give the path of its .fst file.

    The version defaults to the deck's own. A deck from `upscale` comes with its case.yaml and summary.json.
    """
    from floatdeck.pipeline import write_deck

    return write_deck(deck, Path(directory), openfast_version, force).main_file


def upscale(floater: DeckLike, turbine: DeckLike | None = None, **options: Any) -> Deck:
    """Design the floater for the turbine. `floater` may also be a case file.

    The options are the keys of a case: `depth=100`, `scale="moment"`, `limits={"tilt_deg": 5}`.
    Raises `DesignError` when no design meets the limits.
    """
    from floatdeck.pipeline import design, make_case

    return design(*make_case(floater, turbine, options))


def check(deck: DeckLike) -> Check:
    """A deck's mass, equilibrium, periods, response and stability, and what is wrong with it."""
    from floatdeck.checks.figures import check_analysis
    from floatdeck.physics.analysis import Analysis
    from floatdeck.sources import load

    deck = load(deck)
    return check_analysis(
        deck.design.result.of(deck) if deck.design and deck.design.result.deck == deck else Analysis(deck)
    )
