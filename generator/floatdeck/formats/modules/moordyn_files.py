"""The files that MoorDyn's file names, and where each version looks for them.

| input          | relative to                                                         |
| EA, BA, EI     | the working directory                                               |
| WtrDpth        | the working directory, and from 4.2 on the folder of MoorDyn's file |
| WaterKin       | the folder of MoorDyn's file, as is the wave series that it names   |

MoorDyn keeps 40 characters of a name. It reads an option's value twice as a Fortran list, which ends at a slash.
"""

from __future__ import annotations

import re
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.modules import water_kinematics
from floatdeck.formats.modules.airfoils_and_wind import safe_name
from floatdeck.formats.syntax import text
from floatdeck.model.findings import Finding, Origin, error
from floatdeck.model.mooring.line_water import SEA_STATE
from floatdeck.model.values import Attachment, Inputs, Table

CURVES = ("EA", "BA", "EI")
BATHYMETRY_FILE = "Bathymetry.dat"
BATHYMETRY_BESIDE_SINCE = 4.2
_LONGEST_NAME = 20  # leaves room for the folders and a number


def _locate(folders: tuple[Path, ...], name: str, origin: Origin, key: str, files: set[Path]) -> Path:
    path = next(filter(None, (text.locate(folder, name) for folder in folders)), None)
    if path is None:
        raise InputError(f"{name} is not a number, and no file has that name", *origin, key)
    files.add(path)
    return path


def with_files(inputs: Inputs, run_folder: Path, version: float, files: set[Path]) -> Inputs:
    """MoorDyn's inputs with each file in the place of its name. OpenFAST is taken to start in `run_folder`."""
    own = Path(inputs.file).parent
    beside, from_run = (own, run_folder, own.parent), (run_folder, own, own.parent)

    def attached(folders: tuple[Path, ...], name: str, origin: Origin, key: str) -> Attachment:
        path = _locate(folders, name, origin, key, files)
        short = re.sub("-+", "-", safe_name(path.name))[-_LONGEST_NAME:].lstrip(".-")
        return Attachment(short, text.read_text(path, text.MAX_DATA_BYTES).encode(), origin=origin)

    types = (
        row.updated(
            **{c: attached(from_run, row[c], row.origin, c) for c in CURVES if isinstance(row[c], str)}
        )
        for row in inputs.table("LineTypes")
    )
    inputs = inputs.updated(LineTypes=Table(tuple(types)))
    if isinstance(name := inputs.get("WtrDpth"), str):
        folders = beside if version >= BATHYMETRY_BESIDE_SINCE else from_run
        inputs = inputs.updated(WtrDpth=attached(folders, name, inputs.origin("WtrDpth"), "WtrDpth"))
    if not isinstance(name := inputs.get("WaterKin"), str):
        return inputs
    if name.upper() == SEA_STATE:
        return inputs.updated(WaterKin=SEA_STATE)
    origin = inputs.origin("WaterKin")
    water, notes = water_kinematics.read(
        _locate(beside, name, origin, "WaterKin", files), own, version, files
    )
    return inputs.updated(WaterKin=water).noting(*notes)


def as_option(name: str) -> str:
    """A name that survives both reads of an option. Each takes one pair of quotes off."""
    return f"\"'{name}'\"" if "/" in name else name


def cut_names(mooring: Inputs, lines: list[text.Line]) -> list[Finding]:
    """The options whose file MoorDyn will not find, since it stops reading the name at a slash."""
    texts = {line.origin: line.text for line in lines}
    found = []
    for key in ("WaterKin", "WtrDpth"):
        if isinstance(mooring.get(key), Attachment):
            name = text.unquote(text.words(texts[mooring.origin(key)])[0])
            if "/" in name and not text.is_quoted(name):
                message = (
                    f"MoorDyn stops reading {name} at the slash, even in quotes, and the run fails. Put the"
                    " file beside this one and give its bare name, or convert the deck."
                )
                found.append(error("missing-file", message, mooring.origin(key)))
    return found
