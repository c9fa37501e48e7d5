"""Which designer serves which method."""

from __future__ import annotations

from floatdeck.case import Case
from floatdeck.design.upscale import Designer
from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs


def designer_for(floater: Deck, turbine: Deck, case: Case, stated_mooring: Inputs | None = None) -> Designer:
    return Designer(floater, turbine, case, stated_mooring)
