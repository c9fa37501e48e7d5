"""Rebuild reference_decks/mean_drift for the floaters in reference_decks/floaters.

    python scripts/build_mean_drift.py [NAME ...]

Run it after build_reference_decks.py. It needs the capytaine extra, and takes up to a minute for each floater.
"""

from __future__ import annotations

import sys

import yaml

from floatdeck.design.hull import drift_tables
from floatdeck.design.hull.semi import parts_from
from floatdeck.jobs.load_deck import load, own_floaters
from floatdeck.model.case_hull import MemberSpec
from floatdeck.physics.analysis import Analysis

_PANELS = 1200


def main(names: list[str]) -> None:
    folder = drift_tables.stored_folder()
    folder.mkdir(exist_ok=True)
    for name in names or own_floaters():
        # The definition has the hull's true shape; the deck's members are all round.
        spec = yaml.safe_load((folder.parent / "definitions" / f"{name}.yaml").read_text())
        parts, deck = (
            parts_from([MemberSpec(**member) for member in spec["members"]]),
            load(own_floaters()[name]),
        )
        drift = drift_tables.solved(Analysis(deck), drift_tables.problem_of_parts(parts, deck.site, _PANELS))
        path = folder / f"{name}.8"
        path.write_text(drift_tables.stored_text(deck.floater.potential_flow[0], drift))
        print(path, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
