"""The solvers' settings that only some versions have, and what takes their place in the others."""

from __future__ import annotations

from dataclasses import replace

from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.run.time_steps import is_loose
from floatdeck.model.values import Inputs

_TIGHT_SOLVER = ("ModCoupling", "RhoInf", "ConvTol", "MaxConvIter")
_CONTINUOUS_STALL = (4, 5, 6)  # the choices of UA_Mod that IntegrationMethod applies to
_MANY_ITERATIONS = 20  # the usual 6 stop a tilted spar; a step that converges sooner costs no more
_ABM4 = 3  # the only integrator of dynamic stall in 3.5


def stall_integrator(aero: Inputs) -> int | None:
    """AeroDyn's IntegrationMethod, if its model of dynamic stall has states to integrate."""
    if aero.kind != "AeroDyn" or aero["UA_Mod"] not in _CONTINUOUS_STALL:
        return None
    return int(aero.get("IntegrationMethod", _ABM4))


def without_stall_integrator(deck: Deck, version: float) -> tuple[Deck, list[Finding]]:
    aero = deck.turbine.aero
    if version >= 4.0 or aero is None or stall_integrator(aero) in (None, _ABM4):
        return deck, []
    message = (
        f"OpenFAST {version} has no IntegrationMethod, which is {aero['IntegrationMethod']} here, and integrates"
        " dynamic stall by ABM4. That may need a shorter time step; compare the two runs."
    )
    turbine = replace(deck.turbine, aero=aero.without("IntegrationMethod"))
    return replace(deck, turbine=turbine), [
        warning("dropped-input", message, aero.origin("IntegrationMethod"))
    ]


def with_patient_solver(deck: Deck, version: float) -> tuple[Deck, list[Finding]]:
    """Earlier versions never stop for want of convergence, and 5.0 does after MaxConvIter iterations."""
    if version < 5.0 or deck.provenance.version == "5.0" or "MaxConvIter" in deck.simulation:
        return deck, []
    return replace(deck, simulation=deck.simulation.updated(MaxConvIter=_MANY_ITERATIONS)), []


def without_tight_coupling(deck: Deck, version: float) -> tuple[Deck, list[Finding]]:
    simulation = deck.simulation
    if version >= 5.0 or is_loose(deck):
        return deck, []
    message = (
        f"OpenFAST {version} has only loose coupling, so ModCoupling = {simulation['ModCoupling']} and its RhoInf,"
        " ConvTol and MaxConvIter are dropped."
    )
    loose = replace(deck, simulation=simulation.without(*_TIGHT_SOLVER))
    return loose, [note("dropped-input", message, simulation.origin("ModCoupling"))]
