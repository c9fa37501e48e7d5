"""Does each degree of freedom that is switched on have inertia, and something to hold it?"""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.deck import MOTION_SWITCHES, MOTIONS, Deck
from floatdeck.model.findings import Finding, error, warning
from floatdeck.physics.analysis import Analysis

_PLANAR = ("PtfmSgDOF", "PtfmSwDOF", "PtfmYDOF")
_PRESCRIBED_FORCES = 6  # StC_DOF_MODE
_NEXT_TO_NONE = 1e-6  # of the inertia on the joint's other side, which single precision loses it beside


def inertias(analysis: Analysis) -> Iterator[Finding]:
    """Two joints in a row about one axis need inertia between them, or ElastoDyn's mass matrix is singular."""
    structure, platform = analysis.deck.turbine.structure, analysis.deck.floater.platform
    offset = sum((platform[f"PtfmCM{axis}t"] - platform[f"PtfmRef{axis}t"]) ** 2 for axis in "xy")
    in_yaw = platform["PtfmYIner"] + platform["PtfmMass"] * offset
    if structure["YawDOF"] and platform["PtfmYDOF"] and 0 <= in_yaw <= _NEXT_TO_NONE * structure["NacYIner"]:
        message = (
            f"YawDOF and PtfmYDOF are both True, and PtfmYIner is {platform['PtfmYIner']:g}. ElastoDyn's tower has"
            " no inertia about its axis, so nothing between the two joints has any, and the run diverges. State"
            " PtfmYIner, with the tower's share, or set YawDOF to False."
        )
        yield error("impossible-inertia", message, platform.origin("PtfmYIner"))
    if structure["DrTrDOF"] and structure["GenDOF"] and structure["GenIner"] == 0:
        message = (
            "DrTrDOF and GenDOF are both True, and GenIner is 0, so the shaft twists against no inertia and the"
            " run diverges. State GenIner, or set DrTrDOF to False."
        )
        yield error("impossible-inertia", message, structure.origin("GenIner"))


def springs(analysis: Analysis) -> Iterator[Finding]:
    deck, structure = analysis.deck, analysis.deck.turbine.structure
    servo = deck.controller.servo if deck.controller else None
    for switch, spring, joint, held in (
        (
            "YawDOF",
            "YawSpr",
            "the nacelle in yaw",
            structure.get("YawFrctMod") or (servo and servo["YCMode"]),
        ),
        ("PitchDOF", "PitSpr(1)", "the blades in pitch", False),
    ):
        if structure[switch] and not held and not (servo and servo.get(spring)):
            why = f"ServoDyn's {spring} is 0" if servo else f"CompServo is 0, so there is no {spring}"
            message = (
                f"{switch} is True and {why}, so no spring holds {joint}. Unless that is meant, state the spring"
                f" or set {switch} to False."
            )
            yield warning("unrestrained", message, structure.origin(switch))
    if structure["DrTrDOF"] and structure["DTTorSpr"] == 0:
        message = (
            "DrTrDOF is True and DTTorSpr is 0, so no spring ties the rotor to the generator. State the spring, or"
            " set DrTrDOF to False."
        )
        yield warning("unrestrained", message, structure.origin("DTTorSpr"))


def _may_be_carried(deck: Deck) -> bool:
    """Whether MoorDyn's own buoyancy, lines from above or prescribed forces may stand in for the water's."""
    if any(damper["StC_DOF_MODE"] == _PRESCRIBED_FORCES for damper in deck.floater.dampers):
        return True
    if deck.mooring is None:
        return False
    points = deck.mooring.table("Points")
    above = any(
        row["Attachment"] == "Fixed" and not isinstance(row["Z"], str) and row["Z"] > 0 for row in points
    )
    buoyant = any(row["Attachment"] == "Vessel" and row["V"] > 0 for row in points)
    return bool(above or buoyant or deck.mooring.table("Bodies") or deck.mooring.table("Rods"))


def support(analysis: Analysis) -> Iterator[Finding]:
    """A platform out of the water."""
    deck, platform = analysis.deck, analysis.deck.floater.platform
    free = [key for key in MOTION_SWITCHES if platform[key]]
    if deck.floater.hydro or deck.simulation["CompSub"] or not free:
        return
    falls = platform["PtfmHvDOF"] and deck.site.gravity > 0
    if deck.mooring and not falls and set(free) <= set(_PLANAR):
        return
    effect = "nothing carries the turbine, and it falls freely" if falls else "no water holds the platform"
    message = (
        f"CompHydro and CompSub are 0, while {in_words(free)} {'are' if free[1:] else 'is'} True, so {effect}."
        " Lock the platform by setting all six switches to False, or switch HydroDyn on."
    )
    certain = falls and deck.simulation["TMax"] > 0 and not _may_be_carried(deck)
    origin = platform.origin("PtfmHvDOF" if falls else free[0])
    yield (error if certain else warning)("platform-unsupported", message, origin)


def station_keeping(analysis: Analysis) -> Iterator[Finding]:
    """Motions afloat that have no stiffness, besides the surge of a floater without a mooring."""
    deck = analysis.deck
    hydro, platform = deck.floater.hydro, deck.floater.platform
    if hydro is None or (deck.mooring is None and platform["PtfmSgDOF"] and not hydro["AddCLin"][0][0]):
        return
    loose = {
        name: switch
        for name, switch in zip(MOTIONS, MOTION_SWITCHES, strict=True)
        if switch in _PLANAR
        and (mode := analysis.modes.get(name))
        and not mode.frequency
        and not mode.unstable
    }
    if loose:
        switches = list(loose.values())
        why = "its mooring has no stiffness there" if deck.mooring else "it has no mooring"
        message = (
            f"The floater is free in {in_words(list(loose))}, and {why}, so any steady load moves it without end."
            f" Hold it with lines or AddCLin, or set {in_words(switches)} to False."
        )
        yield warning("unrestrained", message, platform.origin(switches[0]))
