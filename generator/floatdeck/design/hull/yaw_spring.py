"""The yaw spring that stands for a spar's bridles (Di Carlo et al. 2024, §4.4)."""

from __future__ import annotations

import math
from dataclasses import replace

from floatdeck.model.deck import Deck
from floatdeck.model.values import rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.modes import mass_matrix


def with_source_yaw_period(deck: Deck, source: Analysis) -> Deck:
    """The deck with its added yaw spring, if it has one, tuned to the yaw period of `source`."""
    hydro = deck.floater.hydro
    if not (hydro and deck.floater.potential_flow and hydro["AddCLin"][5][5] > 0):
        return deck
    period = source.maybe(lambda: source.period("yaw"))
    return with_yaw_period(deck, period) if period else deck


def with_yaw_period(deck: Deck, period: float) -> Deck:
    """The deck with its added yaw stiffness tuned to `period`, or at zero if the lines alone are stiffer."""
    omega = 2 * math.pi / period
    for _ in range(2):  # the second pass takes in the coupling with roll and sway
        analysis, hydro = Analysis(deck), deck.floater.hydro
        assert hydro is not None
        springs = [list(row) for row in hydro["AddCLin"]]
        lacking = (omega**2 - analysis.modes["yaw"].squared_frequency) * mass_matrix(analysis.system, omega)[
            5, 5
        ]
        springs[5][5] = rounded(max(0.0, springs[5][5] + lacking), 5)
        deck = replace(
            deck, floater=replace(deck.floater, hydro=hydro.updated(AddCLin=tuple(map(tuple, springs))))
        )
    return deck
