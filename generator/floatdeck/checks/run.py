"""Do the time steps, the solver and a linearization suit the model?"""

from __future__ import annotations

import math
from collections.abc import Iterator

from floatdeck.checks.ranges import version_of
from floatdeck.formats.syntax.layout import VERSIONS
from floatdeck.formats.syntax.limits import in_words, shown
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.remembered import remembered
from floatdeck.model.run.linearization import unlinearizable
from floatdeck.model.run.time_steps import is_loose, loose_coupling_fault, misfitting_steps
from floatdeck.model.values import Inputs, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.structure.step_stability import Divergence, Integration, structural_step

_STEP_CODES = {"RdtnDT": "radiation-step", "DT_Out": "output-step"}
_FREEDOMS = {
    "DrTrDOF": "the shaft's torsion (DTTorSpr, DTTorDmp)",
    "YawDOF": "the nacelle's yaw (YawSpr, YawDamp)",
    "PitchDOF": "the blades' pitch (PitSpr, PitDamp)",
    "TeetDOF": "the rotor's teeter",
    "Flap": "a flapwise mode of the blades",
    "Edge": "the edgewise mode of the blades",
    "Tw": "a bending mode of the tower",
}
_SPRINGS = ("DrTrDOF", "YawDOF", "PitchDOF")
_BENDING_DOUBT = 1.25  # a bending frequency is an estimate, good within this factor
_RK4_REACH = 2.8  # the greatest rate times step that the dampers' integrator holds


def module_steps(analysis: Analysis) -> Iterator[Finding]:
    deck, simulation = analysis.deck, analysis.deck.simulation
    step = simulation.number("DT")
    if step <= 0:
        return
    for inputs, key, rule in misfitting_steps(deck):
        if inputs.kind == "AeroDyn" and version_of(deck) < 5.0:  # it is read, and then set to the main step
            continue
        name = f"{inputs.kind}'s DT" if key == "DT" else key
        message = f'{name} is {inputs[key]:g} s, but it must {rule}, or OpenFAST stops. Write "default".'
        if key in _STEP_CODES:
            yield error(_STEP_CODES[key], message, inputs.origin(key))
        else:
            yield error("module-step", message, inputs.origin(key))
    for key in ("SttsTime", "ChkptTime"):
        if simulation[key] < step / 2 and simulation[key] <= simulation["TMax"]:
            message = (
                f"{key} is {simulation[key]:g} s, but it must be at least half of DT, which is {step:g} s."
                " OpenFAST stops otherwise; a value beyond TMax switches it off."
            )
            yield error("out-of-range", message, simulation.origin(key))


def solver(analysis: Analysis) -> Iterator[Finding]:
    deck, simulation = analysis.deck, analysis.deck.simulation
    if simulation["UJacSclFact"] == 0 and deck.floater.hydro:
        message = "UJacSclFact is 0, and the solver divides the loads by it. The usual value is 1e6."
        yield error("solver-settings", message, simulation.origin("UJacSclFact"))
    if version_of(deck) < 5.0:
        return
    if fault := loose_coupling_fault(deck):
        message = f"ModCoupling is 1, and {fault}. Set it to 3, which is tight coupling."
        grade = error if deck.floater.dampers and deck.floater.hydro else warning
        yield grade("loose-coupling", message, simulation.origin("ModCoupling"))
    coupling, most = simulation.get("ModCoupling"), simulation.get("MaxConvIter", 6)
    if coupling not in (1, 2):
        return
    if simulation["ConvTol"] <= 0:
        message = (
            f"ConvTol is {simulation['ConvTol']:g}, which the solver can never reach, and with ModCoupling"
            f" {coupling} that ends the run. The usual value is 1e-4."
        )
        yield error("solver-settings", message, simulation.origin("ConvTol"))
    if most < 3:
        message = (
            f"MaxConvIter is {most}, and with ModCoupling {coupling} a step that needs more iterations ends the"
            " run. Allow 6 or more."
        )
        yield (error if most < 2 else warning)("solver-iterations", message, simulation.origin("MaxConvIter"))


def linearization(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    if not deck.simulation["Linearize"]:
        return
    grade = error if deck.provenance.version in VERSIONS else warning
    for inputs, key, allowed in unlinearizable(deck):
        choices = in_words([shown(value) for value in allowed], "or")
        message = (
            f"Linearize is True, and OpenFAST cannot linearize with {inputs.kind}'s {key} at"
            f" {shown(inputs[key])}. Set it to {choices}, or set Linearize to False."
        )
        yield grade("not-linearizable", message, inputs.origin(key))


def _integrate(deck: Deck, step: float) -> tuple[Integration, Divergence | None]:
    integration = Integration.of(deck, version_of(deck))
    return integration, integration.divergence(step)


def _all_but_the_mooring(deck: Deck, step: float) -> object:
    return deck.turbine, deck.floater, deck.controller, deck.site, deck.simulation, version_of(deck), step


_integrated = remembered(_integrate, _all_but_the_mooring)


def structure_step(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    step, implicit = structural_step(deck), version_of(deck) >= 5.0 and not is_loose(deck)
    if implicit or step <= 0 or structure["Method"] not in (1, 2, 3):
        return
    integration, growing = _integrated(deck, step)
    if growing is None:
        return
    what = next((text for start, text in _FREEDOMS.items() if growing.switch.startswith(start)), "a motion")
    holding = rounded(step / integration.stable_divisor(step))
    # A linearization may be done before a bending mode has grown.
    certain = growing.switch in _SPRINGS or (
        deck.provenance.version in VERSIONS
        and not deck.simulation["Linearize"]
        and integration.divergence(step / _BENDING_DOUBT) is not None
    )
    message = (
        f"{growing.switch} frees {what}, which at {growing.frequency / (2 * math.pi):.3g} Hz is too fast for a"
        f" time step of {step:g} s. The run {'will' if certain else 'is likely to'} diverge, often with a"
        f" message about a Mach number, a tower strike or a NaN in MoorDyn. Set DT to {holding:g} s, or"
        f" {growing.switch} to False" + (", or ModCoupling to 3." if version_of(deck) >= 5.0 else ".")
    )
    origin = structure.merged(deck.floater.platform).origin(growing.switch)
    yield (error if certain else warning)("time-step-too-long", message, origin)


def damper_step(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    step = deck.simulation.number("DT")
    if deck.controller and not isinstance(own := deck.controller.servo["DT"], str):
        step = min(step, own)
    for damper in (one for one in deck.contents() if isinstance(one, Inputs) and one.kind == "StC"):
        mode = damper["StC_DOF_MODE"]
        for axis in {1: "XYZ", 2: "XY", 3: "XYZ"}.get(mode, ""):
            mass = damper[f"StC_{axis}_M" if mode == 1 else "StC_Omni_M"]
            if mass <= 0 or (mode == 1 and not damper[f"StC_{axis}_DOF"]):
                continue
            half, square = damper[f"StC_{axis}_C"] / mass / 2, damper[f"StC_{axis}_K"] / mass
            rate = half + math.sqrt(half**2 - square) if half**2 > square else math.sqrt(square)
            if rate * step > _RK4_REACH:
                message = (
                    f"The spring and damper on {axis} move this mass at a rate of {rate:.3g} rad/s, which is too"
                    f" fast for a time step of {step:g} s. Check their units, or set DT below {2 / rate:.2g} s."
                )
                yield error("time-step-too-long", message, damper.origin(f"StC_{axis}_K"))
