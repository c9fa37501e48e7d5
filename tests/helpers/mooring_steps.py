"""Moorings that each meet one limit of MoorDyn's time step, and decks that run them alone at a given step."""

from dataclasses import replace

from decks import deck
from floatdeck.design.run import conditions
from floatdeck.model.deck import MOTION_SWITCHES
from floatdeck.model.values import Table

STEPS = 600  # of a run, and of the settling before it
ROPE = {"Diam": 0.15, "MassDen": 24.0, "EA": 1.5e8}


def changed(name, kind=None, segments=None, start=None, link=None, **options):
    """A built-in deck with other values of its line type, `NumSegs`, the initial position or MoorDyn's options.

    `link` is a length (m), a mass (kg) and a drag area (m²): one short segment joins each line to its fairlead, by a
    free point.
    """
    source = deck(name)
    types = [row.updated(**kind or {}) for row in source.mooring.table("LineTypes")]
    lines = [row.updated(NumSegs=segments or row["NumSegs"]) for row in source.mooring.table("Lines")]
    points = list(source.mooring.table("Points"))
    for n, line in enumerate(list(lines) if link else ()):
        length, mass, area = link
        top, anchor = points[line["AttachB"] - 1], points[line["AttachA"] - 1]
        place = {axis: top[axis] + (anchor[axis] - top[axis]) * length / line["UnstrLen"] for axis in "XYZ"}
        points.append(top.updated(ID=len(points) + 1, Attachment="Free", M=mass, CdA=area, **place))
        lines[n] = line.updated(AttachB=len(points), UnstrLen=line["UnstrLen"] - length)
        lines.append(line.updated(ID=len(lines) + 1, AttachA=len(points), UnstrLen=length, NumSegs=1))
    tables = {"LineTypes": types, "Lines": lines, "Points": points}
    mooring = source.mooring.updated({key: Table(tuple(rows)) for key, rows in tables.items()}, **options)
    at_rest = dict.fromkeys(("PtfmSurge", "PtfmSway", "PtfmHeave", "PtfmRoll", "PtfmPitch", "PtfmYaw"), 0)
    platform = source.floater.platform.updated(at_rest | (start or {}))
    return replace(source, mooring=mooring, floater=replace(source.floater, platform=platform))


def at_step(source, step, count=STEPS):
    """The deck with `step` as MoorDyn's, exactly: it divides both the main step and the one of settling."""
    coupling = 5 * step * (1 - 1e-5)
    settling = count * step if source.mooring["TmaxIC"] else 0
    mooring = source.mooring.updated(dtM=step, dtIC=100 * coupling, TmaxIC=settling)
    return replace(source, mooring=mooring, simulation=source.simulation.updated(DT=coupling))


def lines_alone(source, count=STEPS):
    """The deck with a rigid turbine held in place, and no load of air or water on it."""
    source = conditions.recording(conditions.in_still_air(conditions.in_calm_water(source)), 1)
    step = source.simulation["DT"]
    simulation = source.simulation.updated(TMax=count * source.mooring["dtM"], DT_Out=step)
    locks = {key: False for key in source.turbine.structure.values if key.endswith(("DOF", "DOF1", "DOF2"))}
    platform = source.floater.platform.updated(dict.fromkeys(MOTION_SWITCHES, False))
    hydro = source.floater.hydro.updated(
        dict.fromkeys(("Members", "Joints", "FillGroups"), Table()), PotMod=0, RdtnMod=0, PotFile=("unused",)
    )
    return replace(
        source,
        simulation=simulation,
        turbine=replace(source.turbine, structure=source.turbine.structure.updated(locks)),
        floater=replace(source.floater, platform=platform, hydro=hydro),
    )
