"""Decks of releases before 3.5, made from one of ours by an editor's steps, and their labels spoiled."""

import re

from floatdeck.formats.syntax.layout import layout, plain_key

# For each file: the release that brought some lines, the first of those lines, and how many they are.
_BROUGHT = {
    "main.fst": [(3.1, " MHK ", 11), (2.4, " CalcSteady ", 6)],
    "InflowWind.dat": [
        *((3.5, " VelInterpCubic ", 1), (3.5, "= LIDAR", 13), (2.5, " VFlowAng ", 1), (2.4, " XOffset ", 1)),
    ],
    "AeroDyn.dat": [
        *((3.4, " Buoyancy ", 1), (3.4, "= HUB", 9), (3.1, " UAStartRad ", 2), (2.4, " CompAA ", 2)),
        *((2.4, "= FREE VORTEX", 2), (2.3, " AFTabMod ", 1), (2.0, " SkewModFactor ", 1)),
        *((2.0, "= DYNAMIC WAKE", 3), (1.0, " CavitCheck ", 1), (1.0, " Patm ", 2)),
    ],
    "ServoDyn.dat": [(3.1, "- FLAPS", 5), (3.1, "- CABLES", 2), (3.0, " NumBStC ", 8)],
    "HydroDyn.dat": [(2.6, " NBody ", 2), (2.6, " PtfmRefxt ", 4), (2.4, " ExctnMod ", 1)],
}
_DAMPERS = ["False CompNTMD", '"unused" NTMDfile', "False CompTTMD", '"unused" TTMDfile']
_FORCE_FLAGS = ["--- FORCE FLAGS ---", *(f"True Ptfm{key}F" for key in ("Sg", "Sw", "Hv", "R", "P", "Y"))]
_KEYED = re.compile(
    r"""^(\s*(?:(?:"[^"]*"|[-+.\d]\S*|true|false|default|ranlux),?\s+)*)([A-Za-z][\w()]*)(.*)""", re.I
)


def _at(lines, mark):
    return next(n for n, line in enumerate(lines) if mark in line)


def _older_hydro(lines):
    first, last = _at(lines, " PotMod ") + 1, _at(lines, " RdtnDT ") + 1
    moved = lines[first:last]
    del lines[first:last]
    after = _at(lines, " PtfmCOByt ") + 1
    lines[after:after] = moved
    after = _at(lines, " SumQTF ") + 1
    lines[after:after] = _FORCE_FLAGS
    first = _at(lines, " AddF0 ")
    lines[first : first + 6] = [" ".join(line.split()[0] for line in lines[first : first + 6]) + " AddF0"]


def make_older(folder, release):
    """Turns the files of a deck for 3.5 into those of `release`; 0.1 stands for FAST 8.16."""
    for name in (*_BROUGHT, "ElastoDyn.dat"):
        lines = (folder / name).read_text().splitlines()
        for since, mark, count in _BROUGHT.get(name, ()):
            if release < since:
                first = _at(lines, mark)
                del lines[first : first + count]
        if name == "ElastoDyn.dat" and release < 3.1:
            lines.insert(_at(lines, " DT ") + 1, "--- ENVIRONMENT ---\n9.81 Gravity - (m/s^2)")
        if name == "AeroDyn.dat" and 1.0 <= release < 3.1:
            lines.insert(_at(lines, " Pvap ") + 1, "0.5 FluidDepth")
        if name == "ServoDyn.dat" and release < 3.0:
            lines.insert(_at(lines, "- STRUCTURAL") + 1, "\n".join(_DAMPERS))
        if name == "HydroDyn.dat" and release < 2.6:
            _older_hydro(lines)
        text = "\n".join(lines) + "\n"
        if release < 3.1:  # the main file does not yet state the air and the water
            stated = {
                "AirDens": 1.2,
                "KinVisc": 1.5e-5,
                "SpdSound": 330,
                "WtrDens": 1026,
                "WtrDpth": 150,
                "MSL2SWL": 0,
            }
            for key, value in stated.items():
                text = re.sub(rf'(?m)^"default"(?= +{key} )', str(value), text)
        if name == "InflowWind.dat" and release < 2.5:
            text = re.sub(r"FileName_(Uni|BTS)", "Filename", re.sub(r"_Hawc|(?<=RefHt)_Uni", "", text))
        (folder / name).write_text(text)


def spoil_labels(text, kind, random, share):
    """The text with this share of its labels wrong or absent, and how many those are."""
    fields = layout(kind).values()
    labels = [field.key for field in fields if field.type not in ("table", "sections")]
    known = {plain_key(name) for name in (*labels, *(alias for field in fields for alias in field.aliases))}
    lines, spoiled = text.split("\n"), 0
    for n, line in enumerate(lines[2:], 2):
        found = _KEYED.match(line)
        if found and plain_key(found[2]) in known and random.random() < share:
            values, rest = found[1], found[3]
            if values.strip() or found[2] == "OutList":
                wrong = random.choice(["T", "F", "Input", "", random.choice(labels)])
                lines[n] = values if values.strip() and random.random() < 0.2 else f"{values}{wrong}{rest}"
                spoiled += 1
    return "\n".join(lines), spoiled
