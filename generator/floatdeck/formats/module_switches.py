"""The main file's switches, as the modules that a `Deck` holds decide them."""

from __future__ import annotations

from floatdeck.model.deck import Deck


def module_switches(deck: Deck) -> dict[str, int]:
    aero, mooring = deck.turbine.aero, deck.mooring
    stated_inflow = deck.simulation["CompInflow"]  # 2 is a flow solver's wind, which has no file
    return {
        "CompElast": 2 if deck.turbine.beam_blades else 1,
        "CompInflow": 1 if deck.site.wind else 0 if stated_inflow == 1 else stated_inflow,
        "CompAero": 0 if aero is None else 2 if aero.kind == "AeroDyn" else 1,
        "CompServo": int(deck.controller is not None),
        "CompSeaSt": int(deck.site.sea is not None),
        "CompHydro": int(deck.floater.hydro is not None),
        "CompMooring": 0 if mooring is None else 1 if mooring.kind == "MAP" else 3,
    }
