"""What a file is that was given as a deck and is none, and which deck the user may have meant."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from pathlib import Path

from floatdeck.errors import InputError
from floatdeck.formats.syntax import by_position, text
from floatdeck.formats.syntax.limits import in_words

_FARM = "a FAST.Farm input file"
# Each kind of file, by labels that it has in every release. A driver's file repeats some of its module's.
_BY_LABELS = (
    ("compelast edfile", ""),
    ("numturbines mod_ambwind", _FARM),
    ("numturbines analysistype", "an input file of AeroDyn's driver"),
    ("ad_inputfile", "an input file of AeroDyn's driver"),
    ("hdinputfile", "an input file of HydroDyn's driver"),
    ("seastateinputfile", "an input file of SeaState's driver"),
    ("sdinputfile", "an input file of SubDyn's driver"),
    ("mdinputfile", "an input file of MoorDyn's driver"),
    ("ifwfilename", "an input file of InflowWind's driver"),
    ("glbpos dynamicsolve", "an input file of BeamDyn's driver"),
    ("randseed1 turbmodel", "a TurbSim input file"),
    ("flapdof1 twrfile", "ElastoDyn's input file"),
    ("nblinpst", "an ElastoDyn blade file"),
    ("ntwinpst", "an ElastoDyn tower file"),
    ("order_elem", "BeamDyn's input file"),
    ("station_total", "a BeamDyn blade file"),
    ("numaffiles", "AeroDyn's input file"),
    ("numfoil", "AeroDyn 14's input file"),
    ("numblnds", "an AeroDyn blade file"),
    ("numalf", "an airfoil's file"),
    ("windtype propagationdir", "InflowWind's input file"),
    ("pcmode vscontrl", "ServoDyn's input file"),
    ("stc_dof_mode", "a structural controller's input file"),
    ("vs_controlmode", "ROSCO's settings file"),
    ("potmod", "HydroDyn's input file"),
    ("wavemod", "SeaState's input file"),
    ("femmod", "SubDyn's input file"),
    ("numsegs", "MoorDyn's input file"),
    ("unstrlen cb", "MAP++'s input file"),
)
_BY_ENDING = {
    ".fstf": _FARM,
    ".dvr": "an input file of a module's driver",
    **dict.fromkeys((".out", ".outb", ".sum", ".ech", ".lin", ".chkp"), "an output file of OpenFAST"),
    **dict.fromkeys((".bts", ".wnd", ".hh"), "a wind file"),
    **dict.fromkeys((".1", ".3", ".hst", ".12d", ".12s"), "a WAMIT data file"),
    ".gdf": "a WAMIT panel mesh",
}
_MAIN_FILE_NAME = re.compile(r""""([^"]+\.fst)"|'([^']+\.fst)'|(?<!\S)([^\s"']+\.fst)(?!\S)""", re.IGNORECASE)
_MOST_NAMED = 6


def _content(path: Path) -> str:
    with suppress(InputError):
        return text.read_text(path)
    return ""


def _files(folder: Path, ending: str) -> list[Path]:
    with suppress(OSError):
        return sorted(entry for entry in folder.iterdir() if entry.suffix.lower() == ending)
    return []


def _listed(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return in_words(names if rest <= 1 else [*names[:_MOST_NAMED], f"{rest} more"], "or")


def _farm_advice(farm: Path) -> str:
    """Each row of the table of turbines starts with a position, and names a main file."""
    rows = (
        line
        for line in _content(farm).split("\n")
        if text.to_number("".join(text.words(line)[:1])) is not None
    )
    found = (_MAIN_FILE_NAME.search(text.split_remark(row)[0]) for row in rows)
    names = dict.fromkeys(name[name.lastindex or 0] for name in found if name)
    decks = [str(text.locate(farm.parent, name) or f"{name} (not found)") for name in names]
    advice = "floatdeck reads one turbine's deck at a time, so name"
    return f"{advice} {_listed(decks)}" if decks else f"{advice} a .fst file from its table of turbines"


def _module_advice(path: Path) -> str:
    """A deck's main file lies beside its other files, or a folder above them."""
    above = Path(os.path.normpath(path.parent / os.pardir))
    mains = _files(path.parent, ".fst") or _files(above, ".fst")
    naming = [main for main in mains if path.name.lower() in _content(main).lower()]
    example = f", such as {_listed([str(main) for main in naming or mains])}" if mains else ""
    return f"a deck is named by OpenFAST's main input file, the .fst{example}"


def _kind(path: Path) -> str:
    """What the file is; empty if it may be a main file."""
    content = _content(path)
    names = set(re.findall(r"\w+", content.lower()))
    labelled = next((kind for labels, kind in _BY_LABELS if names.issuperset(labels.split())), None)
    ending = path.suffix.lower()
    if ending in (".yaml", ".yml") and "floater" in names:
        return "a case, which `floatdeck upscale` takes"
    if (
        ending == ".fst" and "outfmt" in names and "adamsprep" in names
    ):  # FAST 7 held ElastoDyn's inputs itself
        return ""
    if labelled == "" and ending not in _BY_ENDING:
        return ""
    if known := (labelled if ending == ".dvr" else None) or _BY_ENDING.get(ending) or labelled:
        return known
    is_main = ending == ".fst" or by_position.fits_a_release("OpenFAST", text.numbered(content, path))
    return "" if is_main else "not OpenFAST's main input file"


def other_than_a_deck(path: Path) -> InputError | None:
    """The reason why `path` could not be read as a deck, if that is because it is something else."""
    if path.is_dir():
        farms = _files(path, ".fstf")
        if len(mains := _files(path, ".fst")) == 1:
            return other_than_a_deck(mains[0]) if mains[0].is_file() else None
        if not farms:
            return None
        return InputError(f"the folder holds {farms[0].name}, {_FARM}; {_farm_advice(farms[0])}", str(path))
    kind = _kind(path) if path.is_file() else ""
    if not kind:
        return None
    return InputError(
        f"this is {kind}; {(_farm_advice if kind == _FARM else _module_advice)(path)}", str(path)
    )
