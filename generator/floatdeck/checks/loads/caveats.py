"""What the loads leave out for one deck, and where a linear model stops holding."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from floatdeck.checks import start
from floatdeck.model.deck import MOTION_SWITCHES
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.turbine.wind_grid import hub_wind
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.current import current_at
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.loads.sides import greatest
from floatdeck.physics.rotor.own_state import yaw_error

_ABOUT_ONE = 0.02
_LARGE_TILT = 15.0  # deg
_FACING = 10.0  # deg
LIMITS_OF_THE_MODEL = {
    "line-slack": "A line's tension swings down to nothing, so it goes slack and snaps, which the extremes leave out",
    "large-tilt": f"The floater tilts by over {_LARGE_TILT:g}°, where its hydrostatics are no longer linear",
}


def listed(names: Sequence[str]) -> str:
    return ", ".join(names[:4]) + (f" and {len(names) - 4} more" if len(names) > 4 else "")


def beyond_the_model(response: Response, condition: Condition) -> Iterator[str]:
    """Keys of LIMITS_OF_THE_MODEL."""
    if any(end.excursion(condition.duration_s) > end.mean for end in response.fairleads):
        yield "line-slack"
    if greatest(response.sides.tilt, condition.duration_s) > _LARGE_TILT:
        yield "large-tilt"


def probability_findings(site: Metocean) -> Iterator[Finding]:
    shares = [one.probability for one in site.conditions if one.probability is not None]
    if shares and abs(sum(shares) - 1) > _ABOUT_ONE:
        effect = (
            "The rest of the life does no damage" if sum(shares) < 1 else "Damage is overstated by as much"
        )
        message = f"The probabilities sum to {sum(shares):.3g}, not 1, and are used as they are. {effect}."
        yield warning("probability-sum", message)
    elif not shares and len(site.conditions) > 1:
        yield note("no-probability", "No condition has a probability, so there is no fatigue.")


def _sea(model: ResponseModel, conditions: Sequence[Condition]) -> Iterator[Finding]:
    deck, second_order = model.analysis.deck, model.sea.second_order
    hydro, sea = deck.floater.hydro, deck.site.sea
    assert hydro is not None and sea is not None
    key = second_order.drift_key if second_order else None
    if key in (None, "MnDrift"):
        lacking = "mean and slow drift" if key is None else "slow drift"
        message = f"The deck switches on no {lacking}, so offset and tension in a storm are less than the real ones."
        yield note("no-drift", message, hydro.origin("DiffQTF"))
    if model.analysis.is_tlp and not hydro["SumQTF"]:
        message = "The deck has no sum-frequency loads, so the tendons' springing is left out."
        yield note("no-springing", message, hydro.origin("SumQTF"))
    if model.system.hull.bodies and not hydro["ExctnMod"]:
        message = "ExctnMod is 0, so the waves do not load the potential-flow hull."
        yield warning("no-excitation", message, hydro.origin("ExctnMod"))
    nonlinear = [(sea, name) for name in ("WaveStMod", "WvDiffQTF", "WvSumQTF", "WaveDirMod")]
    for inputs, name in (*nonlinear, (hydro, "WaveDisp"), (hydro, "ExctnDisp")):
        if inputs.get(name):
            message = (
                f"{name} is on, but the loads take long-crested linear waves at the hull's rest position."
            )
            yield note("linear-waves", message, inputs.origin(name))
    if model.sea.missing_headings:
        headings = listed([f"{heading:g}°" for heading in sorted(model.sea.missing_headings)])
        message = f"The hull's files lack waves from {headings}; other waves' loads were turned, as on a round hull."
        yield note("heading-turned", message, hydro.origin("PotFile"))
    if any(one.current_m_s for one in conditions):
        if not model.sea.drag.current(lambda heights: current_at(heights, 1.0, 0.0, deck.site.depth)).any():
            message = (
                "The hull has no members with drag, so the current does not load it, in OpenFAST either."
            )
            yield warning("no-current-load", message, hydro.origin("AddBQuad"))
        if model.dynamic_lines:
            yield note(
                "current-on-lines",
                "The current's drag on the lines is counted. MoorDyn needs WaterKin for it, which `cases` writes.",
            )


def of_own_run(analysis: Analysis) -> Iterator[Finding]:
    """Where the deck's own run differs from the condition that stands for it."""
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    yield from start.pitch_jump(analysis)
    if deck.turbine.aero and hub_wind(deck) and abs(off := yaw_error(deck) or 0.0) > _FACING:
        message = (
            f"The deck's nacelle is {abs(off):.0f}° off the wind, which is more than {_FACING:g}°, but these are the"
            " loads of a rotor that faces it."
        )
        yield warning("rotor-not-facing-wind", message, structure.origin("NacYaw"))
    if not deck.turbine.aero and structure["RotSpeed"]:
        message = (
            f"The deck's rotor starts at {structure['RotSpeed']:g} rpm without aerodynamics, but these are the loads"
            " of one that stands still."
        )
        yield warning("rotor-in-still-air", message, structure.origin("RotSpeed"))


def left_out(
    model: ResponseModel, conditions: Sequence[Condition], rotors: set[str | None]
) -> Iterator[Finding]:
    """`rotors` are the states that the rotor was found in under wind."""
    deck = model.analysis.deck
    if any(one.wave_height_m for one in conditions):
        yield from _sea(model, conditions)
    if locked := [key for key in MOTION_SWITCHES if not deck.floater.platform[key]]:
        message = (
            f"The deck switches off {', '.join(locked)}, so these are the loads of a floater that is held."
        )
        yield warning("platform-locked", message, deck.floater.platform.origin(locked[0]))
    if deck.mooring and not model.dynamic_lines:
        message = (
            "MAP++ lines are quasi-static, as in OpenFAST. In a storm, real tensions swing twice as far."
        )
        yield warning("quasi-static-lines", message, deck.simulation.origin("CompMooring"))
    if "operating" in rotors:
        rotor = model.analysis.rotor
        yield from rotor.caveats
        if rotor.assumption:
            yield note("thrust-estimated", f"{rotor.assumption}.")
    if "parked" in rotors:
        yield note(
            "parked-facing",
            "A parked rotor is feathered and faces the wind. Side gusts and yaw errors add load.",
        )
    if deck.has_dampers:
        yield warning(
            "dampers-fixed", "Structural controllers count as fixed masses; their damping is left out."
        )
