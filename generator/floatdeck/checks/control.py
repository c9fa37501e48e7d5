"""Will the controller load, does it belong to this rotor, and does it keep the platform stable?"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.turbine.outside_control import SIMULINK, USER_ROUTINE, switches_at
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.structure.mass import drivetrain_inertia

_NEAR_RATED = 0.9  # m/s; nearer than this, the pitch floor cuts off half of each swing and bounds it
_POWER = 0.05


def library(analysis: Analysis) -> Iterator[Finding]:
    controller = analysis.deck.controller
    if (
        controller
        and controller.uses_library
        and not (Path(controller.library).is_absolute() and Path(controller.library).is_file())
    ):
        fix = (
            'Install it with pip install "floatdeck[rosco]" and run floatdeck again, or'
            if controller.rosco
            else "Build it, and"
        )
        message = (
            f"The controller library {controller.library} was not found, so OpenFAST will stop. {fix} pass"
            " --controller-library FILE."
        )
        yield warning("controller-library", message, controller.servo.origin("DLL_FileName"))


def missing_files(analysis: Analysis) -> Iterator[Finding]:
    for missing in analysis.deck.missing():
        fault = missing.fault
        origin = Origin(fault.file or "", fault.line or 0)
        if fault.key == "DLL_InFile":
            yield note(
                "missing-file",
                f"The controller's settings, {missing.name}, do not exist. ROSCO needs them; many other"
                " controllers do not.",
                origin,
            )
        else:
            yield error("missing-file", f"{fault.key or missing.name}: {fault.message}.", origin)


def outside(analysis: Analysis) -> Iterator[Finding]:
    for inputs, key in switches_at(analysis.deck, SIMULINK, USER_ROUTINE):
        if key == "GenModel" and inputs["VSContrl"]:
            continue  # it is used only without torque control
        message = (
            f"{key} is 4, so this deck runs only from Simulink or LabVIEW. Choose another mode to run it with"
            " OpenFAST alone."
            if inputs[key] == SIMULINK
            else f"{key} is 3, which calls a routine compiled into OpenFAST. A stock build has only a"
            " placeholder or a sample there; use your own build, or choose another mode."
        )
        yield note("outside-control", message, inputs.origin(key))


def against_rotor(analysis: Analysis) -> Iterator[Finding]:
    deck, rosco = analysis.deck, analysis.deck.rosco
    if rosco is None or deck.controller is None:
        return
    number, servo = deck.turbine.structure.number, deck.controller.servo
    for key, actual, what, tolerance, grade in (
        ("WE_BladeRadius", deck.turbine.radius, "TipRad", 0.02, error),
        ("WE_GearboxRatio", number("GBRatio"), "GBRatio", 0.001, error),
        ("WE_Jtot", drivetrain_inertia(deck), "the drivetrain's inertia", 0.3, warning),
        ("VS_GenEff", servo.number("GenEff"), "GenEff", 0.01, warning),
    ):
        if rosco.get(key) and actual and abs(rosco.number(key) / actual - 1) > tolerance:
            message = (
                f"{key} is {rosco[key]:.6g}, but {what} is {actual:.6g} (over {tolerance:.1%} apart). Is this"
                " another turbine's controller? Tune it for this one."
            )
            yield grade("controller-mismatch", message, rosco.origin(key))
    power = rosco.number("VS_RtTq") * rosco.number("PC_RefSpd") * rosco.number("VS_GenEff") / 100
    if abs(power - rosco.number("VS_RtPwr")) > _POWER * abs(power):
        message = (
            f"Rated torque and speed give {power / 1e6:.2f} MW, but VS_RtPwr is {rosco['VS_RtPwr'] / 1e6:.2f}"
            f" MW (over {_POWER:.0%} apart). Correct one."
        )
        yield warning("controller-mismatch", message, rosco.origin("VS_RtPwr"))
    if rosco.get("Fl_Mode") and not rosco.array("F_FlCornerFreq").all():
        yield error(
            "controller-mismatch",
            "Floating feedback is on, but its filter's frequency or damping is 0. Set it to platform pitch's"
            " frequency and 1.",
            rosco.origin("F_FlCornerFreq"),
        )
    if analysis.rotor.rated_wind >= analysis.rotor.cut_out:
        message = (
            f"The rotor does not reach {analysis.rotor.rated_power / 1e6:.2f} MW on the shaft by"
            f" {analysis.rotor.cut_out:g} m/s. Tune the controller for this rotor."
        )
        yield error("controller-mismatch", message, rosco.origin("VS_RtTq"))


def damping(analysis: Analysis) -> Iterator[Finding]:
    rosco = analysis.deck.rosco
    if rosco is None:
        return
    origin, rated = rosco.origin("PC_GS_KP"), analysis.rotor.rated_wind
    for motion in ("pitch", "surge"):
        bad = [
            (ratio, point.wind)
            for point in analysis.damping
            if (ratio := getattr(point, motion)) is not None and ratio < 0
        ]
        if not bad:
            continue
        (worst, wind), last = min(bad), max(wind for _, wind in bad)
        facts = (
            f"Under pitch control, platform {motion} has {worst:.1%} damping at {wind:.1f} m/s, and under 0"
            f" up to {last:.1f} m/s."
        )
        fix = (
            f"Detune the loop, now at {analysis.tuning[0]:.3f} rad/s; floatdeck upscale DECK --scale 1 does"
            " that."
        )
        if motion == "surge" and not analysis.is_tlp:
            yield note(
                "negative-surge-damping",
                f"{facts} That is usual near rated; drag bounds the slow swing that it drives.",
                origin,
            )
        elif last > rated + _NEAR_RATED and motion == "pitch":
            yield error("negative-damping", f"{facts} It will swing. {fix}", origin)
        else:
            yield warning(
                "negative-damping", f"{facts} Only drag and the pitch floor bound the swing. {fix}", origin
            )
