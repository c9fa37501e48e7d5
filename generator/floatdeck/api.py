"""The public functions. Each imports what it needs when called, so that the command starts quickly."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from collections.abc import Sequence

    from floatdeck.checks.loads.result import Loads
    from floatdeck.checks.result import Check
    from floatdeck.diffs.difference import Diff, Tolerances
    from floatdeck.jobs.load_deck import DeckLike
    from floatdeck.model.deck import Deck


def read(path: str | os.PathLike[str]) -> Deck:
    """Read a deck of any version: a .fst file, a folder with one, or a built-in name."""
    from floatdeck.jobs.load_deck import load

    return load(path)


def write(
    deck: Deck, directory: str | os.PathLike[str], *, openfast_version: str | None = None, force: bool = False
) -> Path:
    """Write a self-contained deck, and give the path of its .fst file.

    The version defaults to the deck's own. A deck from `upscale` comes with its case.yaml and summary.json.
    """
    import logging

    from floatdeck.formats.rosco.library import REPLACED, with_library
    from floatdeck.jobs.write_deck import write_deck

    loadable = with_library(deck)
    if deck.is_as_designed:
        from floatdeck.jobs.upscale import write_design

        written = write_design(loadable, Path(directory), openfast_version, force)[0]
    else:
        written = write_deck(loadable, Path(directory), openfast_version, force)
    replaced = (found for found in loadable.reading_notes() if found.code == REPLACED)
    for found in (*replaced, *written.notes):
        if found.severity != "note":
            logging.getLogger("floatdeck").warning("%s", found.message)
    return written.main_file


def upscale(floater: DeckLike, turbine: DeckLike | None = None, **options: Any) -> Deck:
    """Design the floater for the turbine. `floater` may also be a case file.

    The options are the keys of a case: `depth=100`, `scale="moment"`, `limits={"tilt_deg": 5}`.
    Raises `DesignError` when no design meets the limits.
    """
    from floatdeck.jobs.load_case import make_case
    from floatdeck.jobs.upscale import design

    return design(*make_case(floater, turbine, options))


def check(deck: DeckLike) -> Check:
    """A deck's mass, equilibrium, periods, response and stability, and what is wrong with it."""
    from floatdeck.checks.rules import check_analysis
    from floatdeck.jobs.load_deck import load
    from floatdeck.physics.analysis import Analysis

    deck = load(deck)
    if not deck.is_as_designed:
        return check_analysis(Analysis(deck))
    from floatdeck.design.record import design_of

    return check_analysis(design_of(deck).result.of(deck))  # under any thrust that its case states


def loads(deck: DeckLike, site: str | os.PathLike[str] | None = None) -> Loads:
    """A deck's extremes and fatigue at a site: a built-in name, or a YAML or CSV file.

    Without one, they are for the deck's own sea and mean wind.
    """
    from floatdeck.jobs.load_deck import load
    from floatdeck.jobs.loads import loads_of

    return loads_of(load(deck), site)


def cases(
    deck: DeckLike,
    site: str | os.PathLike[str],
    directory: str | os.PathLike[str],
    *,
    seeds: int = 1,
    openfast_version: str | None = None,
    force: bool = False,
) -> list[Path]:
    """Write a deck for each condition of the site and each seed, and give the paths of their .fst files."""
    import logging

    from floatdeck.formats.rosco.library import with_library
    from floatdeck.jobs.cases import write_cases
    from floatdeck.jobs.load_deck import load

    written = write_cases(with_library(load(deck)), site, Path(directory), seeds, openfast_version, force)
    for found in written.findings:
        if found.severity != "note":
            logging.getLogger("floatdeck").warning("%s", found.message)
    return [Path(directory, run.main_file) for run in written.runs]


def diff(
    old: DeckLike,
    new: DeckLike,
    *,
    rtol: float = 1e-9,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
    module: str | None = None,
) -> Diff:
    """The inputs that differ in meaning between two decks.

    `tolerances` maps a key, which may hold wildcards, to a relative tolerance or to a (relative, absolute) pair.
    """
    from floatdeck.diffs.difference import difference
    from floatdeck.jobs.load_deck import load

    return difference(load(old), load(new), rtol, atol, tolerances, ignore, module, check=check)


def assert_unchanged(
    case: str | os.PathLike[str],
    *,
    update: bool = False,
    rtol: float = 1e-3,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
) -> None:
    """For a test: fail, naming each input that moved, unless the case still gives the deck stored beside it."""
    __tracebackhide__ = True
    from floatdeck.jobs.regress import regress_case

    result = regress_case(Path(case), update, rtol, atol, tolerances, ignore)
    if result.status not in ("same", "stored"):
        raise AssertionError(f"{case} does not give its stored deck:\n{result.explanation()}")


def to_fst_vt(deck: DeckLike, directory: str | os.PathLike[str]) -> dict[str, Any]:
    """The deck as the `fst_vt` dictionary of openfast-io and WEIS.

    That refers to WAMIT and wind files by path, so the deck is also written to `directory`, which must stay.
    """
    from floatdeck.jobs import weis
    from floatdeck.jobs.load_deck import load

    return weis.to_fst_vt(load(deck), Path(directory))


def from_fst_vt(fst_vt: dict[str, Any]) -> Deck:
    """The deck that a `fst_vt` dictionary of openfast-io 5 describes."""
    from floatdeck.jobs import weis

    return weis.from_fst_vt(fst_vt)
