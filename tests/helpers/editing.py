"""A deck in memory with some inputs changed, which is quicker than changing its files."""

from dataclasses import replace

from decks import deck
from floatdeck.model.values import Table


def edited(source, **changes):
    """Each key goes to the first module that has it. `hd_Key` is HydroDyn's, and `BlPitch` means all three."""
    old = deck(source) if isinstance(source, str) else source
    for stem in {"BlPitch", "PitNeut"} & changes.keys():
        value = changes.pop(stem)
        changes |= {f"{stem}({n})": value for n in (1, 2, 3)}

    def taken(inputs, prefix=""):
        if inputs is None:
            return None
        own = [key for key in inputs.values if prefix + key in changes]
        return inputs.updated({key: changes.pop(prefix + key) for key in own})

    controller = old.controller and replace(old.controller, servo=taken(old.controller.servo))
    if old.rosco:
        controller = replace(controller, servo=controller.servo.updated(DLL_InFile=taken(old.rosco)))
    new = replace(
        old,
        simulation=taken(old.simulation),
        turbine=replace(old.turbine, structure=taken(old.turbine.structure), aero=taken(old.turbine.aero)),
        floater=replace(
            old.floater, platform=taken(old.floater.platform), hydro=taken(taken(old.floater.hydro, "hd_"))
        ),
        controller=controller,
        mooring=taken(old.mooring),
        site=replace(
            old.site,
            environment=taken(old.site.environment),
            wind=taken(old.site.wind),
            sea=taken(old.site.sea),
        ),
    )
    assert not changes, f"no module has {changes}"
    return new


def rows_changed(table, **cells):
    return Table(tuple(row.updated(**cells) for row in table))


def split_lines(name, *lengths, **joint):
    """Each line cut at these lengths from its anchor. `joint` gives the new points' cells."""
    mooring = deck(name).mooring
    points, lines = list(mooring.table("Points")), []
    for line in mooring.table("Lines"):
        anchor, fairlead = (points[line[end] - 1] for end in ("AttachA", "AttachB"))
        ends, cuts = [anchor["ID"]], (0, *lengths, line["UnstrLen"])
        for length in lengths:
            place = {c: anchor[c] + (fairlead[c] - anchor[c]) * length / line["UnstrLen"] for c in "XY"}
            points.append(anchor.updated(**{"ID": len(points) + 1, "Attachment": "Free", **place, **joint}))
            ends.append(len(points))
        ends.append(fairlead["ID"])
        for n in range(len(cuts) - 1):
            part = {"AttachA": ends[n], "AttachB": ends[n + 1], "UnstrLen": cuts[n + 1] - cuts[n]}
            lines.append(line.updated(ID=len(lines) + 1, NumSegs=6, **part))
    return edited(name, Points=Table(tuple(points)), Lines=Table(tuple(lines)))
