"""The check of a scale model. Limits and assumptions are for real turbines, so it is judged at full size."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from typing import Any

from floatdeck.checks.result import Check
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.scale import as_ratio
from floatdeck.model.turbine.outside_control import SIMULINK, USER_ROUTINE, switches_at
from floatdeck.model.values import Inputs, Missing, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.similarity.remark import KEY, SMALLEST_ROTOR, model_scale
from floatdeck.similarity.units import scaled_figures

MODEL, REYNOLDS, NOT_SIMILAR = "scale-model", "reynolds-number", "not-similar"
_QUANTITY = re.compile(r"\d (?:m|mm|s|t|kN|MN|N|MW|Hz|rpm|rad|kg|W)\b|\d m[²³]|\de[-+]\d")
_SHORTEST_LAG = 0.001  # s; UnsteadyAero.f90, Get_Tu
_LIGHTEST_IN_MAP = 1.0  # N/m; mapinit.c only warns, but its caller takes the warning for fatal
_DYNAMIC_INFLOW = 8.0  # m/s
# ROSCO 2.10: the switch, its values, and what its source then holds fixed.
_FIXED_IN_ROSCO = (
    ("Flp_Mode", (2,), "ROSCO's flap loop has a filter of 0.1 rad/s and a gain of 0.05/s built in"),
    ("CC_Mode", (1,), "ROSCO's cable commands are built in, in metres and seconds"),
    ("StC_Mode", (1,), "ROSCO's damper commands are built in, in newtons and seconds"),
    ("Ext_Mode", (1,), "ROSCO calls another library, which is not scaled"),
    ("ZMQ_Mode", (1,), "ROSCO takes commands from another program, which is not scaled"),
)


def unmarked(analysis: Analysis) -> Iterator[Finding]:
    deck = analysis.deck
    if 0 < deck.turbine.radius < SMALLEST_ROTOR and deck.floater.hydro and model_scale(deck) == 1:
        message = (
            f"The rotor's radius is {deck.turbine.radius:g} m, and floatdeck's limits, roundings and assumed winds"
            ' are for real turbines. If this is a model, end this line with a remark such as "! Froude scale'
            ' 1:50", and it is judged at full size.'
        )
        yield warning(MODEL, message, deck.turbine.structure.origin(KEY))


def light_lines(analysis: Analysis) -> Iterator[Finding]:
    mooring, site = analysis.deck.mooring, analysis.deck.site
    for row in mooring.table("LineTypes") if mooring and mooring.kind == "MAP" else ():
        weight = site.gravity * (row["MassDen"] - site.water_density * math.pi * row["Diam"] ** 2 / 4)
        if abs(weight) <= _LIGHTEST_IN_MAP:
            message = (
                f"{row['Name']} weighs {weight:.3g} N/m in water, and MAP++ stops at {_LIGHTEST_IN_MAP:g} N/m or"
                " less. Use MoorDyn. In a case for the method similar, mooring.strategy: froude does that."
            )
            yield error("too-light-for-map", message, row.origin)


def _controller(deck: Deck) -> Iterator[Finding]:
    if deck.controller and deck.uses_library and deck.rosco is None:
        message = (
            "The controller is not scaled: floatdeck has no ROSCO settings for its library, whose speeds, torques"
            " and gains stay as they are. The rotor will not run as it should. Give it a library for this scale,"
            " or first give the full-size deck ROSCO with floatdeck upscale DECK --rating MW --scale 1."
        )
        yield warning(NOT_SIMILAR, message, deck.controller.servo.origin("DLL_InFile"))
    for inputs, key in switches_at(deck, SIMULINK, USER_ROUTINE):
        if key != "GenModel" or not inputs["VSContrl"]:
            message = (
                f"{key} hands control to code outside the deck, which is not scaled. Scale that yourself."
            )
            yield warning(NOT_SIMILAR, message, inputs.origin(key))
    if rosco := deck.rosco:
        for key, values, what in _FIXED_IN_ROSCO:
            if rosco.get(key) in values:
                yield warning(NOT_SIMILAR, f"With {key} at {rosco[key]:g}, {what}.", rosco.origin(key))
        if rosco.get("WE_Mode") == 2:
            message = (
                "ROSCO's Kalman filter has its noise levels and a least starting wind of 3 m/s built in, so its"
                " wind estimate does not follow the scale. Below rated wind the start of a run differs much, and"
                " the response to gusts a little. For similar time series, set WE_Mode to 0 in both decks."
            )
            yield warning(NOT_SIMILAR, message, rosco.origin("WE_Mode"))


def _shortest_lag(deck: Deck, aero: Inputs) -> float:
    """Half a chord over the speed of its section, at the rotor's initial speed (s)."""
    blade, number = aero["ADBlFile(1)"], deck.turbine.structure.number
    if not isinstance(blade, Inputs) or not number("RotSpeed"):
        return math.inf
    speed, nodes = number("RotSpeed") * math.pi / 30, blade.table("Nodes").rows[1:]
    return float(min(row["BlChord"] / (2 * speed * (number("HubRad") + row["BlSpn"])) for row in nodes))


def _air(deck: Deck) -> Iterator[Finding]:
    aero = deck.turbine.aero
    if aero and aero.get("AFTabMod") == 2:
        message = (
            "AFTabMod is 2, so the polars are looked up by Reynolds number, and the rotor's loads do not follow"
            " Froude's laws. For a similar rotor, set it to 1 in both decks."
        )
        yield warning(NOT_SIMILAR, message, aero.origin("AFTabMod"))
    if aero and aero.get("UA_Mod") in (2, 3):
        message = (
            "This model of unsteady lift depends on the Mach number, which can change the power below rated wind by"
            f" about 1 %. For an exactly similar rotor, SpdSound is {model_scale(deck) ** 0.5:.5g} times the real one."
        )
        yield note(NOT_SIMILAR, message, aero.origin("UA_Mod"))
    if aero and aero.get("UA_Mod", 0) > 3 and _shortest_lag(deck, aero) < _SHORTEST_LAG:
        message = (
            f"With UA_Mod at {aero['UA_Mod']}, AeroDyn keeps the airfoils' time constant at 1 ms or more, and the"
            " blade's tip needs less. Its unsteady lift lags more than at full size; steady loads are similar."
        )
        yield note(NOT_SIMILAR, message, aero.origin("UA_Mod"))
    if aero and aero.get("CompAA"):
        message = (
            "The inputs of the noise model are copied as they are, and noise does not follow Froude's laws."
        )
        yield warning(NOT_SIMILAR, message, aero.origin("CompAA"))
    if aero and str(aero.get("InfModel")).upper() == "DYNIN":
        message = (
            f"AeroDyn 14 switches dynamic inflow off in winds under {_DYNAMIC_INFLOW:g} m/s at any scale. Set"
            " InfModel to EQUIL in both decks."
        )
        yield warning(NOT_SIMILAR, message, aero.origin("InfModel"))


def _outside(deck: Deck) -> Iterator[Finding]:
    wind, sea, structure = deck.site.wind, deck.site.sea, deck.turbine.structure
    for inputs, key, value in (
        *((deck.simulation, "CompInflow", 2), (sea, "WaveMod", 4), (sea, "CurrMod", 2)),
        *((structure, "TeetMod", 2), (structure, "YawFrctMod", 3)),
    ):
        if inputs and inputs.get(key) == value:
            message = f"With {key} at {value}, code outside the deck acts, which is not scaled. Scale that yourself."
            yield warning(NOT_SIMILAR, message, inputs.origin(key))
    for key, file in wind.values.items() if wind else ():
        if wind and isinstance(file, Missing):
            message = (
                f"{file.name} is missing, so it is not scaled, and the source's own file does not fit this deck."
                " Put it with the source and scale that again."
            )
            yield warning(NOT_SIMILAR, message, wind.origin(key))
    simulation = deck.simulation
    if simulation["OutFileFmt"] % 2 and simulation["OutFmt"].upper().lstrip("(").startswith("F"):
        message = (
            f'OutFmt is {simulation["OutFmt"]}, whose fixed decimals lose small values. Write "ES15.7E2".'
        )
        yield warning(NOT_SIMILAR, message, simulation.origin("OutFmt"))


def caveats(deck: Deck) -> Iterator[Finding]:
    """What a user of the model must know: how it is judged, and what in it does not follow the scale."""
    scale = model_scale(deck)
    message = (
        f"This is a {as_ratio(scale)} model by Froude's laws. It is judged at full size, and its figures are"
        " scaled to the model's."
    )
    yield note(MODEL, message, deck.turbine.structure.origin(KEY))
    yield note(
        REYNOLDS,
        f"Reynolds numbers do not follow: they are {as_ratio(scale**1.5, 3)} of those at full size, and Mach numbers"
        f" {as_ratio(scale**0.5, 3)}. Polars and drag coefficients are kept, so a real rotor or hull of this size"
        " has other viscous loads than this deck.",
    )
    for found in (_controller, _air, _outside):
        yield from found(deck)


def _matrices(matrices: dict[str, Any], scale: float) -> dict[str, Any]:
    def scaled(rows: list[list[float]], corner: int) -> list[list[float]]:
        return [
            [rounded(value * scale ** (corner + (i > 2) + (j > 2)), 6) for j, value in enumerate(row)]
            for i, row in enumerate(rows)
        ]

    corners = {name: 3 if "mass" in name else 2 for name in matrices if "mass" in name or "stiffness" in name}
    return {**matrices, **{name: scaled(matrices[name], corner) for name, corner in corners.items()}}


def of_model(full_size: Check, scale: float, own: Sequence[Finding]) -> Check:
    """The model's check, from that at full size and from the findings on the model's `own` inputs."""
    figures = asdict(full_size)
    matrices = figures.pop("matrices")
    figures = scaled_figures({**figures, "findings": ()}, scale)
    known = {(found.code, found.file, found.line) for found in own}
    others = (
        replace(found, message=f"At full size: {found.message}") if _QUANTITY.search(found.message) else found
        for found in full_size.findings
        if (found.code, found.file, found.line) not in known
    )
    figures |= {"findings": (*own, *others), "model_scale": scale}
    return Check(**figures, matrices=matrices and _matrices(scaled_figures(matrices, scale), scale))  # type: ignore[arg-type]
