"""The time steps that modules state beside the main one, and what OpenFAST demands of each."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from floatdeck.model.deck import Deck
from floatdeck.model.values import Inputs, is_number

LOOSE_BEAM_STEP = 0.002  # s; loosely coupled, the NREL 5 MW's BeamDyn blades hold at this and not at 0.005
_STEP_KEYS = {
    "ElastoDyn": ("DT",),
    "BeamDyn": ("DTBeam",),
    "AeroDyn": ("DTAero",),
    "AeroDyn14": ("DTAero",),
    "ServoDyn": ("DT", "DLL_DT"),
    "HydroDyn": ("RdtnDT",),
}


class Misfit(NamedTuple):
    inputs: Inputs
    key: str
    rule: str  # completes "it must ..."


def _is_multiple(longer: float, shorter: float) -> bool:
    return 0 < shorter <= longer * (1 + 1e-12) and math.isclose(
        longer / shorter, round(longer / shorter), rel_tol=1e-12
    )


def misfitting_steps(deck: Deck) -> Iterator[Misfit]:
    """Each stated step that OpenFAST refuses beside the main one."""
    main, turbine, hydro = deck.simulation.number("DT"), deck.turbine, deck.floater.hydro
    servo = deck.controller.servo if deck.controller else None
    for inputs in filter(None, (turbine.structure, *turbine.beam_blades, turbine.aero, servo)):
        key = _STEP_KEYS[inputs.kind][0]
        if is_number(inputs[key]) and not _is_multiple(main, inputs[key]):
            yield Misfit(inputs, key, f"divide the main step, {main:g} s")
    if servo and deck.uses_library and is_number(servo["DLL_DT"]):
        own = servo["DT"] if is_number(servo["DT"]) else main
        if not _is_multiple(servo["DLL_DT"], own):
            yield Misfit(servo, "DLL_DT", f"be a multiple of ServoDyn's step, {own:g} s")
    remembers = hydro and hydro["PotMod"] == 1 and (hydro["RdtnMod"] > 0 or hydro["ExctnMod"] == 2)
    if (
        hydro
        and remembers
        and is_number(hydro["RdtnDT"])
        and not math.isclose(hydro["RdtnDT"], main, rel_tol=1e-12)
    ):
        yield Misfit(hydro, "RdtnDT", f"equal the main step, {main:g} s")
    if is_number(deck.simulation["DT_Out"]) and not _is_multiple(deck.simulation["DT_Out"], main):
        yield Misfit(deck.simulation, "DT_Out", f"be a multiple of the main step, {main:g} s")


def is_loose(deck: Deck) -> bool:
    return bool(deck.simulation.get("ModCoupling", 1) == 1)


def loose_coupling_fault(deck: Deck) -> str | None:
    """Why the deck does not run as it should under its loose coupling in OpenFAST 5.0, if it does not."""
    if not is_loose(deck):
        return None
    if deck.floater.dampers and deck.floater.hydro:
        return (
            "under loose coupling OpenFAST 5.0 lets a hull with a platform damper sink, and gives no warning"
        )
    if deck.turbine.beam_blades and deck.simulation.number("DT") > LOOSE_BEAM_STEP:
        return f"under loose coupling BeamDyn's blades diverge at steps over about {LOOSE_BEAM_STEP:g} s"
    return None


def with_module_steps(deck: Deck, change: Callable[[Inputs, str], Any]) -> Deck:
    """The deck with each step that a module states as a number replaced by what `change` gives for it."""

    def changed(inputs: Inputs) -> Inputs:
        return inputs.updated(
            {key: change(inputs, key) for key in _STEP_KEYS[inputs.kind] if is_number(inputs[key])}
        )

    turbine, controller, hydro = deck.turbine, deck.controller, deck.floater.hydro
    return replace(
        deck,
        turbine=replace(
            turbine,
            structure=changed(turbine.structure),
            aero=turbine.aero and changed(turbine.aero),
            beam_blades=tuple(map(changed, turbine.beam_blades)),
        ),
        controller=controller and replace(controller, servo=changed(controller.servo)),
        floater=replace(deck.floater, hydro=hydro and changed(hydro)),
    )
