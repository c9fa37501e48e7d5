"""Where the tests find decks, and how they change a copy of one."""

import functools
import os
import re
import shutil
from pathlib import Path

import pytest

import floatdeck
from floatdeck.formats.syntax.layout import layout
from floatdeck.formats.syntax.render import sheet
from floatdeck.jobs import upscale
from floatdeck.jobs.load_case import make_case
from floatdeck.jobs.load_deck import is_built_in
from floatdeck.model.values import Inputs, Table

ROOT = Path(__file__).resolve().parents[2]
FLOATERS = ROOT / "reference_decks" / "floaters"
# Public decks of other projects. They are not ours to ship, so the tests that need them skip without them.
PUBLIC = Path(os.environ.get("FLOATDECK_TEST_DATA", ROOT.parent / "shared")) / "decks"
_SEMI = "IEA-15-240-RWT-UMaineSemi"
NAMES = {
    "barge": "nrel5-fast8/Test22.fst",
    "tlp": "nrel5-fast8/Test23.fst",
    "spar": "nrel5-fast8/Test24.fst",
    "semi": "nrel5-fast8/Test25.fst",
    "nautilus": "dtu10-nautilus-v3.0/DTU_10MW_NAUTILUS_GoM_A15.fst",
    "iea10": "iea10-monopile",
    "iea15": f"iea15-v5.0/{_SEMI}",
    **{f"iea15-v{version}": f"iea15-v{version}/{_SEMI}" for version in ("3.5", "4.0", "4.1")},
}


def public(name):
    """The path of a public deck, by its short name or its path among them."""
    path = PUBLIC / NAMES.get(name, name)
    if not path.exists():
        pytest.skip("needs the public decks; name their parent folder in $FLOATDECK_TEST_DATA")
    return path


@functools.cache
def deck(name):
    """A built-in or public deck, read once."""
    return floatdeck.read(name if is_built_in(name) else public(name))


def sized(floater, turbine=None, **options):
    """A design that stops short of the panel solver."""
    return upscale.design(*make_case(floater, turbine, options), sizing_only=True)


def copy_of(name, folder):
    """A built-in floater's files in `folder`, free to be changed."""
    return Path(shutil.copytree(FLOATERS / name, folder))


def set_input(file, key, value):
    """Give a keyed line a new value, as someone with an editor would. Gives the line's number."""
    lines = Path(file).read_text().splitlines()
    pattern = re.compile(rf"^[^!]*?\s(!\s*)?{re.escape(key)}(?=\s|$)")
    number, found = next(
        (n, found)
        for n, line in enumerate(lines, 1)
        if n > 2 and (found := pattern.match(line.split(" - ")[0]))
    )
    lines[number - 1] = f"{value}   {found[1] or ''}{key}{lines[number - 1][found.end() :]}"
    Path(file).write_text("\n".join(lines) + "\n")
    return number


def replace_text(file, old, new):
    text = Path(file).read_text()
    assert old in text, f"{old!r} is not in {file}"
    Path(file).write_text(text.replace(old, new, 1))


def with_damper(folder, place, version="5.0", **inputs):
    """Adds a passive mass damper to a copied deck; `place` is B, N, T or S, as in ServoDyn."""
    zeros = {"real": 0, "whole": 0, "flag": False, "path": "unused", "table": Table()}
    fields = (field for field in layout("StC").values() if field.type in zeros)
    values = {field.key: zeros[field.type] for field in fields}
    values |= {"StC_DOF_MODE": 1, "StC_X_DOF": True, "StC_X_M": 2000, "StC_X_K": 9000, "StC_X_C": 900}
    values |= {"StC_X_PSP": 3, "StC_X_NSP": -3, "StC_SA_MODE": 1, "PrescribedForcesCoordSys": 1, **inputs}
    (folder / f"damper{place}.dat").write_text(sheet(Inputs("StC", values), version, str)[0])
    set_input(folder / "ServoDyn.dat", f"Num{place}StC", 1)
    set_input(folder / "ServoDyn.dat", f"{place}StCfiles", f'"damper{place}.dat"')
    return folder


def codes(findings, severity=None):
    return {found.code for found in findings if severity in (None, found.severity)}
