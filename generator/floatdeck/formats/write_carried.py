"""The files that a deck carries along, each put where the program that reads it will look."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Protocol

from floatdeck.errors import InputError
from floatdeck.formats.modules import moordyn_files, water_kinematics
from floatdeck.formats.modules.carried import naming_parts
from floatdeck.formats.syntax import text
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, warning
from floatdeck.model.mooring.line_water import LineWater
from floatdeck.model.values import Airfoil, Attachment, WindField

DATA = "Data/"  # a folder of its own keeps a name such as summary.json clear of floatdeck's files
_VERSION_BOUND = {"SubFile": "SubDyn's", "IceFile": "the ice module's", "SoilFile": "SoilDyn's"}
_MAY_HAVE_CHANGED = ("OLAFInputFileName", "AA_InputFile", "TFinFile", "FurlFile")
_NOISE_TURBULENCE_LINE = 10  # from 0: the name of a table before 4.0, and an intensity from then on


class Placer(Protocol):
    """Each method writes files, and gives the name to refer to them by."""

    deck: Deck
    version: str

    def place(self, stem: str, files: dict[str, bytes], folder: str = "") -> str: ...
    def place_one(self, name: str, content: bytes, folder: str = "") -> str: ...
    def place_for_working_directory(self, file: Attachment, folder: str = "") -> str: ...


def _change_of_4_0(key: str, file: Attachment, version: str) -> str | None:
    """The switch of a file whose layout is of the other side of 4.0."""
    if key == "TFinFile":  # the chord moved from before the area to after it
        content = file.content.lower()
        later, switch = content.find(b"tfinchord") > content.find(b"tfinarea"), "TFinAero"
    elif (
        key == "AA_InputFile" and len(lines := text.decode(file.content).split("\n")) > _NOISE_TURBULENCE_LINE
    ):
        first = "".join(text.words(lines[_NOISE_TURBULENCE_LINE])[:1])
        later, switch = text.to_number(first) is not None, "CompAA"
    else:
        return None
    return None if later == (version >= "4.0") else switch


def doubts(deck: Deck, key: str, file: Attachment, version: str) -> list[Finding]:
    """What to check in a file that goes to `version` untranslated. One that cannot go is refused."""
    if switch := _change_of_4_0(key, file, version):
        what = "the tail fin's file" if key == "TFinFile" else "the noise model's file"
        message = (
            f"{what} changed in 4.0, and this one does not fit {version}; set {switch} to False, or give the"
            " deck a file of that version"
        )
        raise InputError(message, *file.origin, key)
    if version == (deck.provenance.carried_from or deck.provenance.version):
        return []
    if key in _VERSION_BOUND:
        message = f"floatdeck cannot translate {_VERSION_BOUND[key]} file to {version}; switch that module off first"
        raise InputError(message, *file.origin, key)
    message = f"{file.name} is copied as it is; check that OpenFAST {version} reads it."
    return [warning("untranslated-file", message, file.origin)] if key in _MAY_HAVE_CHANGED else []


def _with_parts(writer: Placer, file: Attachment, folder: str) -> Attachment:
    if not file.parts:
        return file
    content = naming_parts(file, lambda part: writer.place_one(part.name, part.content, folder))
    return replace(file, content=content)


def _beside(writer: Placer, file: Attachment, folder: str) -> str:
    """The file, with its parts in the same folder."""
    return writer.place_one(file.name, _with_parts(writer, file, folder).content, folder)


def _of_moordyn(writer: Placer, key: str, file: Attachment) -> str:
    version = float(writer.version)
    if isinstance(file, LineWater):
        return text.base_name(_beside(writer, water_kinematics.as_file(file, version), ""))
    if key in moordyn_files.CURVES:
        return writer.place_for_working_directory(file, DATA)
    file = replace(file, name=moordyn_files.BATHYMETRY_FILE)
    if version >= moordyn_files.BATHYMETRY_BESIDE_SINCE:
        return text.base_name(writer.place_one(file.name, file.content))
    return moordyn_files.as_option(writer.place_for_working_directory(file))


def _of_controller(writer: Placer, file: Attachment) -> str:
    if writer.deck.rosco:  # the input of a library that ROSCO calls
        return writer.place_for_working_directory(_with_parts(writer, file, DATA), DATA)
    for part in file.parts:
        writer.place_one(part.name, part.content, DATA)
    return writer.place_one(file.name, file.content, DATA)


def placed(writer: Placer, key: str, file: Attachment) -> str:
    """Write the file that `key` names, with its parts, and give the value for that input."""
    site = writer.deck.site
    if key in ("WaterKin", "WtrDpth", *moordyn_files.CURVES):
        return _of_moordyn(writer, key, file)
    if key == "DLL_InFile":
        return _of_controller(writer, file)
    if key == "FileNameRoot" and site.wind and site.wind["WindType"] == 4:
        endings = {".wnd": file.content, **{part.name: part.content for part in file.parts}}
        return writer.place(Path(file.name).stem, endings, "Wind/")
    if key == "WvKinFile" and site.sea and site.sea["WaveMod"] == 5:
        return writer.place(Path(file.name).stem, {".Elev": file.content}, DATA)
    if key == "PrescribedForcesFile":  # its parts are the other blades', each on a line of its own
        return writer.place_one(file.name, file.content, DATA)
    folder = "Airfoils/" if isinstance(file, Airfoil) else "Wind/" if isinstance(file, WindField) else DATA
    return _beside(writer, file, folder)
