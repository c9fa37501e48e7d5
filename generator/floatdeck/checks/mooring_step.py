"""Is MoorDyn's time step short enough? An error only where OpenFAST aborts, and a warning near that."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from floatdeck.model.deck import INITIAL_MOTIONS
from floatdeck.model.findings import Finding, error, warning
from floatdeck.model.mooring.moordyn import jolt_time_step
from floatdeck.model.mooring.step_limits import ON_SEABED, SEABED, Cause, StepLimit, order_of, step_limits
from floatdeck.model.values import Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import Rest
from floatdeck.physics.mooring.lines import EARTH, VESSEL, Mooring
from floatdeck.physics.mooring.start_jolt import diverges
from floatdeck.physics.structure.rigid_body import rotation

_NEAR = 0.8  # of a limit; OpenFAST's own came as low as 0.85 of the estimate
_JOLT_ABORTS = 1.5  # times the limit; OpenFAST ran at up to 1.2
_JOLT_TRIALS = 1.03 ** np.arange(-90, 9)  # of the deck's step
_ADVISED = 0.5  # of the limit
_SETTLING = {"dtIC": 2.0, "TmaxIC": 60.0, "CdScaleIC": 4.0}  # MoorDyn's defaults
_REASONS: dict[Cause, tuple[str, str]] = {
    "stiffness": ("the axial stiffness of {segments}", "use fewer segments"),
    "damping": ("the internal damping of {segments}", "lower BA, or use fewer segments"),
    "slack": ("the internal damping of {segments}, once they go slack,", "lower BA, or use fewer segments"),
    "creep": ("the viscoelastic creep of line {line}", "raise the first part of BA"),
    "bending": ("the bending stiffness of {segments}", "use fewer segments"),
    "seabed stiffness": ("the seabed's stiffness under line {line}", "lower kBot from {kBot:g}"),
    "seabed damping": ("the seabed's damping under line {line}", "lower cBot from {cBot:g}"),
}


class _Steps(NamedTuple):
    """What MoorDyn makes of dtM (s): it shortens dtM to divide the main step, and a tenth of dtIC."""

    stated: float
    running: float
    settling: float | None


def _steps(mooring: Inputs, coupling: float) -> _Steps:
    stated = mooring.get("dtM", coupling)
    interval, longest = (mooring.get(key, _SETTLING[key]) for key in ("dtIC", "TmaxIC"))

    def dividing(whole: float) -> float:
        return whole / max(math.ceil(whole / stated - 1e-9), 1)

    return _Steps(stated, dividing(coupling), dividing(interval / 10) if min(interval, longest) > 0 else None)


def _said(mooring: Inputs, stated: float, step: float) -> str:
    start = f"dtM is {stated:g} s" if "dtM" in mooring else f"dtM is left at the main step, {stated:g} s"
    return (
        start
        if math.isclose(step, stated, rel_tol=0.05)
        else f"{start}, which MoorDyn rounds to {step:.3g} s"
    )


def _on_seabed(solver: Mooring, rest: Rest) -> set[int]:
    """The lines with a moving node on the seabed."""
    return {
        line.row["ID"]
        for line, found in zip(solver.lines, rest.tensions, strict=True)
        if found.on_seabed * line.row["NumSegs"] > (line.cable.length if line.a.carrier == EARTH else 0.0)
    }


def _limits(analysis: Analysis, mooring: Inputs) -> list[StepLimit]:
    """Those that apply. A line that no figure shows on the seabed has no limit from it."""
    drawn = analysis.maybe(lambda: analysis.system.undisplaced())
    tensions: dict[int, float] = {}
    touching: set[int] = set()
    if drawn and (solver := analysis.system.mooring):
        tensions = {
            line.row["ID"]: one.greatest for line, one in zip(solver.lines, drawn.tensions, strict=True)
        }
        touching = _on_seabed(solver, drawn)
    return [
        limit
        for limit in step_limits(mooring, tensions)
        if limit.cause not in ON_SEABED or limit.line["ID"] in touching
    ]


def _too_long(mooring: Inputs, steps: _Steps, limits: list[StepLimit]) -> Finding | None:
    step = max(steps.running, steps.settling or 0.0)
    near = [limit for limit in limits if step > _NEAR * limit.step]
    if not near:
        return None
    fatal = [limit for limit in near if step > limit.aborts]
    limit = (fatal or near)[0]
    line = limit.line
    names = {key: mooring.get(key, usual) for key, usual in SEABED.items()} | {
        "line": line["ID"],
        "segments": f"line {line['ID']}'s segments of {line['UnstrLen'] / line['NumSegs']:.3g} m",
    }
    reason, cure = (text.format(**names) for text in _REASONS[limit.cause])
    beyond = "MoorDyn gives NaN at this step" if fatal else "Beyond that, tensions chatter or become NaN"
    message = (
        f"{_said(mooring, steps.stated, step)}, and {reason} allows about {limit.step:.2g} s. {beyond}."
        f" Set dtM to {_ADVISED * near[0].step:.2g}, or {cure}."
    )
    return (error if fatal else warning)(
        "mooring-time-step", message, mooring.origins.get("dtM", line.origin)
    )


def _jolted(analysis: Analysis, mooring: Inputs, steps: _Steps, at_rest: float) -> Iterator[Finding]:
    """Near `at_rest`, the limit without a jolt, a line diverges for a reason that has been named already."""
    solver = analysis.system.mooring
    if solver is None:
        return
    pose = np.array([analysis.deck.floater.platform.number(key) for key in INITIAL_MOTIONS])
    turn = rotation(np.radians(pose[3:])) - np.eye(3)
    step = steps.settling or steps.running
    scale = mooring.get("CdScaleIC", _SETTLING["CdScaleIC"]) if steps.settling else 1.0
    drawn, types = analysis.system.undisplaced(), mooring.table("LineTypes").by("Name")
    failures = []
    for line, found, (low, top) in zip(solver.lines, drawn.tensions, drawn.line_ends, strict=True):
        shift = pose[:3] + turn @ line.b.position
        distance = float(np.linalg.norm(shift))
        # The closed form errs on the short side, and saves stepping the lines of a deck that is safe.
        safe = step <= jolt_time_step(mooring.updated(CdScaleIC=scale), distance)
        if safe or line.b.carrier != VESSEL or line.row["NumSegs"] < 2 or not found.greatest:
            continue
        away = np.subtract(low, top)[:2]
        pull = np.append(found.horizontal * away / max(float(np.hypot(*away)), 1e-9), -found.down_on_b)
        kind, trials = types[line.row["LineType"]], step * _JOLT_TRIALS
        fails = diverges(line.row, kind, pull, shift, scale, trials, order_of(mooring))
        fails &= trials < _NEAR * at_rest
        if fails.any():
            failures.append((float(trials[fails.argmax()]), line.row["ID"], distance))
    if not failures or step <= _NEAR * min(failures)[0]:
        return
    limit, number, distance = min(failures)
    message = (
        f"MoorDyn lays the lines out at the drawn position, and then jerks line {number}'s fairlead {distance:.1f} m"
        f" to the initial one. The line's drag then allows a step of about {limit:.2g} s, beyond which MoorDyn gives"
        f" NaN, and {_said(mooring, steps.stated, step)}. Set dtM to {_ADVISED * limit:.2g},"
        f"{f' lower CdScaleIC from {scale:g},' if scale > 1 else ''} or start nearer."
    )
    grade = error if step > _JOLT_ABORTS * limit else warning
    yield grade("mooring-start-jolt", message, mooring.origin("dtM"))


def time_step(analysis: Analysis) -> Iterator[Finding]:
    mooring, coupling = analysis.deck.mooring, analysis.deck.simulation.number("DT")
    if mooring is None or mooring.kind != "MoorDyn" or min(mooring.get("dtM", coupling), coupling) <= 0:
        return
    steps, limits = _steps(mooring, coupling), _limits(analysis, mooring)
    if found := _too_long(mooring, steps, limits):
        yield found
    if not found or found.severity != "error":
        at_rest = min((limit.step for limit in limits if limit.cause not in ON_SEABED), default=math.inf)
        yield from _jolted(analysis, mooring, steps, at_rest)
