"""MoorDyn's inputs that a version ignores, lacks or takes otherwise. A deck holds them as 5.0 takes them."""

from __future__ import annotations

from collections.abc import Iterator

from floatdeck.errors import InputError, raise_all
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.mooring.line_water import SEA_STATE, LineWater
from floatdeck.model.values import Inputs, Row, Table, is_number

# The version that first acts on each. An earlier one passes over it.
_SINCE = {"inertialF": 4.0, "inertialF_rampT": 4.0, "ExternalLoads": 4.0, "tScheme": 4.1}
_NO_VORTICES = {"Cl": 0, "dF": 0.08, "cF": 0.18}
# MoorDyn 1's defaults, where MoorDyn 2 has others (MoorDyn_Registry.txt of OpenFAST 3.2.1).
_FIRST_DEFAULTS = {"TmaxIC": 120.0, "CdScaleIC": 1.0}
_NOT_IN_FIRST = ("WaterKin", "mu_kT", "mu_kA", "mc", "cv", "dtOut", "writeLog")


def _coupled(mooring: Inputs, table: str) -> list[Row]:
    return [row for row in mooring.table(table) if row["Attachment"].startswith("Vessel")]


def _areas(body: Row) -> tuple[float, ...]:
    return body["CdA"] if isinstance(body["CdA"], tuple) else (body["CdA"],)


def _with_bodies(mooring: Inputs, bodies: Iterator[Row]) -> Inputs:
    return mooring.updated(Bodies=Table(tuple(bodies))) if "Bodies" in mooring else mooring


def _ignoring(mooring: Inputs, keys: list[str], reader: str) -> Inputs:
    notes = (
        warning(
            "dropped-input",
            f"{reader} ignores this {key}, so it is dropped. To use it, add it to a deck of a later version.",
            mooring.origin(key),
        )
        for key in keys
    )
    return mooring.without(*keys).noting(*notes)


def from_first_generation(mooring: Inputs) -> Inputs:
    mooring = _ignoring(mooring, [key for key in _NOT_IN_FIRST if key in mooring], "MoorDyn 1")
    return mooring.updated({key: value for key, value in _FIRST_DEFAULTS.items() if key not in mooring})


def _without_vortices(mooring: Inputs, version: float) -> Inputs:
    types = mooring.table("LineTypes")
    shedding = next((row for row in types if row.cells.get("Cl")), None)
    if shedding is None:
        return mooring
    message = f"OpenFAST {version} ignores the column Cl, so the lines are read as shedding no vortices."
    mooring = mooring.updated(LineTypes=Table(tuple(row.updated(**_NO_VORTICES) for row in types)))
    return mooring.noting(warning("dropped-input", message, shedding.origin))


def _without_drag_in_rotation(body: Row) -> Row:
    """From 4.0 on, one or three areas serve for rotation too."""
    areas = _areas(body)
    if len(areas) not in (1, 3) or not any(areas):
        return body
    return body.updated(CdA=(*(areas * 3)[:3], 0, 0, 0))


def as_run_by(mooring: Inputs, version: float) -> Inputs:
    """The inputs with which 5.0 does what that version does with `mooring`."""
    ignored = [key for key, since in _SINCE.items() if version < since and key in mooring]
    mooring = _ignoring(mooring, ignored, f"OpenFAST {version}")
    if is_number(mooring.get("WaterKin")):
        message = (
            "WaterKin takes a file's name. A number gives still water before OpenFAST 4.1 and stops later"
            " versions, so the option is dropped."
        )
        mooring = mooring.without("WaterKin").noting(
            warning("dropped-input", message, mooring.origin("WaterKin"))
        )
    if version < 4.1:
        mooring = _without_vortices(mooring, version)
    if version >= 4.0:
        return mooring
    mooring = _with_bodies(mooring, map(_without_drag_in_rotation, mooring.table("Bodies")))
    if rods := _coupled(mooring, "Rods"):
        message = (
            "Before OpenFAST 4.0, MoorDyn passes a coupled rod's inertia to the platform. Later versions are"
            " given inertialF 1 to do the same."
        )
        mooring = mooring.updated(inertialF=1).noting(note("translated-input", message, rods[0].origin))
    return mooring


def _lacking(mooring: Inputs, version: float) -> Iterator[InputError]:
    later = "or write the deck for a later version"
    if version < 4.1 and mooring.get("WaterKin") == SEA_STATE:
        message = f"MoorDyn takes nothing from SeaState before OpenFAST 4.1; name a WaterKin file, {later}"
        yield mooring.fault("WaterKin", message)
    if version >= 4.0:
        return
    for row in mooring.table("LineTypes"):
        if isinstance(row["EA"], tuple) and len(row["EA"]) > 2:
            message = (
                f"OpenFAST 3.5 has no dynamic stiffness that grows with load; give static|dynamic, {later}"
            )
            yield row.fault("EA", message)
    for row in mooring.table("Bodies"):
        if row["Attachment"] == "VesselPinned":
            yield row.fault(
                "Attachment", f"OpenFAST 3.5 cannot pin a body to the platform; use Vessel, {later}"
            )


def _with_areas_of_3_5(body: Row) -> Row:
    """Six areas stay where rotation has drag, so that the writer says what is lost."""
    areas = _areas(body)
    if len(areas) == 6 and not any(areas[3:]):
        return body.updated(CdA=areas[0] if len(set(areas[:3])) == 1 else areas[:3])
    return body.updated(CdA=(areas * 6)[:6]) if len(areas) in (1, 3) and any(areas) else body


def _changed_in_4_0(mooring: Inputs) -> Iterator[tuple[str, Origin]]:
    if (bodies := _coupled(mooring, "Bodies")) and mooring.get("inertialF"):
        message = (
            "Before OpenFAST 4.0, MoorDyn passes none of a coupled body's inertia to the platform. With"
            f" inertialF {mooring['inertialF']}, later versions do."
        )
        yield message, bodies[0].origin
    if isinstance(water := mooring.get("WaterKin"), LineWater) and water.waves:
        message = (
            "The waves of WaterKin load the lines by drag alone before OpenFAST 4.0, and by inertia too from"
            " then on."
        )
        yield message, water.origin
    moving = (row for row in mooring.table("Bodies") if row["Attachment"] != "Fixed")
    if dragged := next((row for row in moving if any(_areas(row))), None):
        message = (
            "A body's CdA acts along each of the earth's axes by itself before OpenFAST 4.0, and in the body's"
            " axes on its whole speed from then on."
        )
        yield message, dragged.origin


def _changed_physics(mooring: Inputs, version: float, source: float) -> Iterator[tuple[str, Origin]]:
    """What the two versions compute otherwise from the same inputs."""
    if version < 4.0 and (rods := _coupled(mooring, "Rods")) and mooring.get("inertialF") != 1:
        message = (
            "OpenFAST 3.5 passes all of a coupled rod's inertia to the platform, as if inertialF were 1. In this"
            f" deck it is {mooring.get('inertialF', 0)}."
        )
        yield message, rods[0].origin
    if (version < 4.0) != (source < 4.0):
        yield from _changed_in_4_0(mooring)
    ropes = [row for row in mooring.table("LineTypes") if isinstance(row["EA"], tuple)]
    if ropes and (version < 4.1) != (source < 4.1):
        message = (
            "Before OpenFAST 4.1, a line with two values of EA starts at its dynamic stiffness, and relaxes to"
            " the static one. Its tension at the start differs unless TmaxIC lets it settle."
        )
        yield message, ropes[0].origin


def for_version(mooring: Inputs, version: float, source: float) -> tuple[Inputs, list[Finding]]:
    """The inputs as that version must be given them, and where it will not do what `source` did."""
    raise_all(list(_lacking(mooring, version)))
    notes = [warning("translated-input", *found) for found in _changed_physics(mooring, version, source)]
    if version < 4.1 and str(mooring.get("tScheme")).upper() == "RK2":  # the only one then
        mooring = mooring.without("tScheme")
    if version < 4.0:
        mooring = mooring.without("inertialF", "inertialF_rampT")
        mooring = _with_bodies(mooring, map(_with_areas_of_3_5, mooring.table("Bodies")))
    return mooring, notes
