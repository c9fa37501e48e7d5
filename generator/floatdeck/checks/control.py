"""Does the controller belong to this rotor, and does it keep the platform stable?"""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.model.findings import Finding, Origin, error, note, warning
from floatdeck.model.turbine.outside_control import SIMULINK, USER_ROUTINE, switches_at
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.closed_loop import with_blade_lag
from floatdeck.physics.structure.mass import drivetrain_inertia

_NEAR_RATED = 0.9  # m/s; nearer than this, the pitch floor cuts off half of each swing and bounds it
_POWER = 0.05


def missing_files(analysis: Analysis) -> Iterator[Finding]:
    rosco = analysis.deck.rosco
    for missing in analysis.deck.missing():
        fault = missing.fault
        if fault.key == "PerfFileName" and rosco and not rosco.get("WE_Mode"):
            continue  # ROSCO opens it only for its estimate of the wind
        if fault.key != "DLL_InFile":  # whether that one is needed depends on the library
            message = f"The file of {fault.key or missing.name} cannot be used: {fault.message}."
            yield error("missing-file", message, Origin(fault.file or "", fault.line or 0))


def torque_law(analysis: Analysis) -> Iterator[Finding]:
    controller = analysis.deck.controller
    if controller is None or controller.servo["VSContrl"] != 1:
        return
    servo = controller.servo
    if (torque := servo["VS_Rgn2K"] * servo["VS_RtGnSp"] ** 2) > servo["VS_RtTq"] >= 0:
        message = (
            f"VS_Rgn2K times the square of VS_RtGnSp is {torque:.6g} N m, but it must be at most VS_RtTq,"
            f" {servo['VS_RtTq']:.6g} N m, while VSContrl is 1. Otherwise OpenFAST stops."
        )
        yield error("out-of-range", message, servo.origin("VS_Rgn2K"))


def outside(analysis: Analysis) -> Iterator[Finding]:
    if analysis.deck.simulation["CompInflow"] == 2:
        message = (
            "CompInflow is 2, so this deck runs only under a flow solver that supplies the wind. Set it to 1 to"
            " run it with OpenFAST alone."
        )
        yield note("outside-control", message, analysis.deck.simulation.origin("CompInflow"))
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
        ("WE_GearboxRatio", abs(number("GBRatio")), "GBRatio", 0.001, error),
        ("WE_Jtot", drivetrain_inertia(deck), "the drivetrain's inertia", 0.3, warning),
        ("VS_GenEff", servo.number("GenEff"), "GenEff", 0.01, warning),
    ):
        if rosco.get(key) and actual and abs(rosco.number(key) / actual - 1) > tolerance:
            message = (
                f"{key} is {rosco[key]:.6g}, but {what} is {actual:.6g}; they differ by more than"
                f" {tolerance:.1%}. If this is another turbine's controller, tune it for this one."
            )
            yield grade("controller-mismatch", message, rosco.origin(key))
    power = rosco.number("VS_RtTq") * rosco.number("PC_RefSpd") * rosco.number("VS_GenEff") / 100
    if abs(power - rosco.number("VS_RtPwr")) > _POWER * abs(power):
        message = (
            f"Rated torque and speed give {power / 1e6:.2f} MW, but VS_RtPwr is {rosco['VS_RtPwr'] / 1e6:.2f}"
            f" MW; they differ by more than {_POWER:.0%}. Correct one of them."
        )
        yield warning("controller-mismatch", message, rosco.origin("VS_RtPwr"))
    if analysis.rotor.rated_wind >= analysis.rotor.cut_out:
        message = (
            f"The rotor does not reach {analysis.rotor.rated_power / 1e6:.2f} MW on the shaft by"
            f" {analysis.rotor.cut_out:g} m/s. Tune the controller for this rotor."
        )
        yield error("controller-mismatch", message, rosco.origin("VS_RtTq"))


def _through_the_blades(analysis: Analysis, rosco: Inputs) -> Iterator[Finding]:
    if not (analysis.is_tlp and rosco.get("Fl_Mode") and analysis.deck.turbine.structure["FlapDOF1"]):
        return
    if any((point.pitch or 0.0) < 0 for point in analysis.damping):
        return
    lagging = analysis.closed_loop.damping(with_blade_lag(rosco, analysis.rotor.rated_speed))
    worst, wind = min(((point.pitch or 0.0, point.wind) for point in lagging), default=(0.0, 0.0))
    if worst < 0:
        message = (
            f"With the lag of the blades' flapping, floating feedback gives this TLP's pitch a damping ratio of about"
            f" {worst:.1%} at {wind:.1f} m/s, so the tower will shake. Lower Fl_Kp, or set Fl_Mode to 0."
        )
        yield warning("negative-damping", message, rosco.origin("Fl_Kp"))


def damping(analysis: Analysis) -> Iterator[Finding]:
    rosco = analysis.deck.rosco
    if rosco is None:
        return
    yield from _through_the_blades(analysis, rosco)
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
            f"Under pitch control, platform {motion} has a damping ratio of {worst:.1%} at {wind:.1f} m/s,"
            f" and its damping stays negative up to {last:.1f} m/s."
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
            yield error("negative-damping", f"{facts} The platform will swing more and more. {fix}", origin)
        else:
            yield warning(
                "negative-damping", f"{facts} Only drag and the pitch floor bound the swing. {fix}", origin
            )
