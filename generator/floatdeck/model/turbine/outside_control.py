"""ServoDyn's switches that hand control to Simulink, or to a routine compiled into OpenFAST."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs

USER_ROUTINE, SIMULINK, LIBRARY = 3, 4, 5
SWITCHES = ("PCMode", "VSContrl", "GenModel", "YCMode", "HSSBrMode", "AfCmode", "CCmode", "StC_CMODE")
TURBINE_DAMPERS = ("BStCfiles", "NStCfiles", "TStCfiles")


def switches_at(deck: Deck, *modes: int) -> Iterator[tuple[Inputs, str]]:
    """Each switch of ServoDyn or of a damper that is at one of `modes`, with the inputs that hold it."""
    if deck.controller is None:
        return
    servo = deck.controller.servo
    dampers = (*(one for key in TURBINE_DAMPERS for one in servo[key]), *deck.floater.dampers)
    for inputs in (servo, *dampers):
        if isinstance(inputs, Inputs):
            yield from ((inputs, key) for key in SWITCHES if inputs.get(key) in modes)
