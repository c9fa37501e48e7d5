"""MoorDyn files for the OC4 semi with more in them than three plain lines."""

import math

import floatdeck
from decks import copy_of

CHAIN = "main 0.0766 113.35 7.536e8 -1 0 1.2 1 0.2 0"
ANCHORS = ("418.8 725.3829 -200", "-837.6 0 -200", "418.8 -725.3829 -200")
FAIRLEADS = ((20.434, 35.3927, -14), (-40.868, 0, -14), (20.434, -35.3927, -14))
OPTIONS = ["0.001 dtM", "1 dtIC", "5 TmaxIC"]


def moordyn(**sections):
    """The text of a file. Rows of objects get their IDs here."""
    order = "LINE_TYPES ROD_TYPES BODIES RODS POINTS LINES EXTERNAL_LOADS CONTROL FAILURE OPTIONS OUTPUTS"
    sections = {"LINE_TYPES": [CHAIN], "OPTIONS": OPTIONS, "OUTPUTS": ["FairTen1"], **sections}
    lines = ["--- MoorDyn input file ---", "A test"]
    for name in filter(sections.__contains__, order.split()):
        lines += [f"--- {name.replace('_', ' ')} ---"]
        lines += [] if name in ("OPTIONS", "OUTPUTS") else ["ID NumSegs", "(-) (-)"]
        counted = name in ("BODIES", "RODS", "POINTS", "LINES", "EXTERNAL_LOADS", "FAILURE")
        lines += [f"{n} {row}" if counted else row for n, row in enumerate(sections[name], 1)]
    return "\n".join([*lines, "END", "--- end ---", ""])


def points(attachment="Vessel", fairleads=FAIRLEADS):
    places = (" ".join(map(str, place)) for place in fairleads)
    rows = (
        (f"Fixed {anchor} 0 0 0 0", f"{attachment} {place} 0 0 0 0")
        for anchor, place in zip(ANCHORS, places, strict=True)
    )
    return [row for pair in rows for row in pair]


def legs(first=1, kind="main"):
    return [f"{kind} {first + 2 * n} {first + 2 * n + 1} 835.35 24 -" for n in range(3)]


def plain(**more):
    return moordyn(**{"POINTS": points(), "LINES": legs(), **more})


def on_body(origin=(0, 0, 0), yaw=0, mass=0, areas="0"):
    """The usual fairleads on a coupled body, which OpenFAST turns by minus `yaw`."""
    cos, sin = math.cos(math.radians(-yaw)), math.sin(math.radians(-yaw))
    shifted = [[a - b for a, b in zip(place, origin, strict=True)] for place in FAIRLEADS]
    local = [(round(cos * x + sin * y, 9), round(cos * y - sin * x, 9), z) for x, y, z in shifted]
    body = f"Coupled {' '.join(map(str, origin))} 0 0 {yaw} {mass} 0 0 0 {areas} 0"
    return plain(BODIES=[body], POINTS=points("Body1", local))


def on_rods(attachment="Coupled"):
    """Each line on the lower end of a short rod, whose upper end is a metre above the usual fairlead."""
    return moordyn(
        ROD_TYPES=["link 0.3 500 1 1 0 0"],
        RODS=[f"link {attachment} {x} {y} {z + 1} {x} {y} {z} 1 -" for x, y, z in FAIRLEADS],
        POINTS=[f"Fixed {anchor} 0 0 0 0" for anchor in ANCHORS],
        LINES=[f"main {n} R{n}B 835.35 24 -" for n in (1, 2, 3)],
        OPTIONS=["0.0002 dtM", "1 dtIC", "2 TmaxIC"],
    )


def with_cable(joint="Free 150 0 -150 150 0 -149 0", stiffness="7e8"):
    """A lazy wave, whose objects come first so that the mooring's must be renumbered without it."""
    return moordyn(
        LINE_TYPES=[
            f"bare 0.16 40 {stiffness} -1 1e4 1.2 1 0 0",
            "floats 0.3 50 7e8 -1 1e4 1.2 1 0 0",
            CHAIN,
        ],
        ROD_TYPES=["joint 0.16 40 1.2 1 0 0"],
        RODS=["joint Coupled 5 0 -10 5 0 -12 1 -", "joint Free 70 0 -130 70 0 -129 0 -", f"joint {joint} -"],
        POINTS=["Fixed 300 0 -200 0 0 0 0", *points()],
        LINES=["bare R2A R1B 150 15 -", "floats R3A R2B 90 9 -", "bare 1 R3B 180 18 -", *legs(first=2)],
        EXTERNAL_LOADS=["Rod2 0 1 1 -", "Point3 0 2 2 -"],
        CONTROL=["1 1", "2 2,5", "3 4,6"],
        FAILURE=["R1B 1 500 0", "P5 5 600 0"],
        OPTIONS=["0.0005 dtM", "1 dtIC", "5 TmaxIC"],
        OUTPUTS=["FairTen1", "FairTen4 AnchTen6", "Rod2PZ", "Point1FZ", "Point5PX", "Line5N24T", "L2N3PZ"],
    )


def semi_with(text, folder):
    (copy_of("oc4-semi", folder) / "MoorDyn.dat").write_text(text)
    return floatdeck.read(folder)
