"""Cases regenerated and held against their stored decks. The deck of NAME.yaml is stored in NAME.stored beside it."""

from __future__ import annotations

import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from floatdeck.checks.rules import check_analysis
from floatdeck.diffs.changes import Change
from floatdeck.diffs.difference import Tolerances, difference
from floatdeck.diffs.wording import old_and_new
from floatdeck.errors import FloatdeckError, InputError
from floatdeck.formats.case_file import is_case_file, is_generated
from floatdeck.formats.manifest import MANIFEST, read_manifest
from floatdeck.formats.output_folder import KEPT
from floatdeck.formats.read import read_deck
from floatdeck.formats.rosco.discon import LIBRARY_NAME
from floatdeck.formats.syntax import text
from floatdeck.formats.write import MAIN_FILE
from floatdeck.jobs import load_deck, upscale
from floatdeck.jobs.load_case import make_case, read_case
from floatdeck.jobs.sweep.points import swept_keys
from floatdeck.jobs.write_deck import CASE_FILE, REPORT_FILE, write_deck
from floatdeck.model.case import DECK_KEYS
from floatdeck.model.deck import INITIAL_MOTIONS, Deck
from floatdeck.model.scale import SIMILAR
from floatdeck.physics.analysis import Analysis

RTOL = 1e-3  # another machine may round the last of a design's four or five digits the other way
# These are rounded to a few decimals and may lie near zero, where no relative tolerance helps.
_ROUNDED: Tolerances = dict.fromkeys(
    (*INITIAL_MOTIONS, "TTDsp*", "BlPitch", "Tw*Sh", "PtfmCM?t", "Points.?"), (RTOL, 0.011)
)
_ROUNDED = {**_ROUNDED, "PC_GS_KP": (RTOL, 1e-5), "Ptfm??Iner": (RTOL, 1e3)}
STORED = ".stored"


@dataclass(frozen=True)
class Result:
    case: str
    status: str  # same, different, stored, skipped or error
    changes: tuple[Change, ...] = ()
    message: str = ""

    def explanation(self) -> str:
        moved = (
            f"{change.module} {change.key}: stored {' now '.join(old_and_new(change))}"
            + (f" ({change.detail})" if change.detail else "")
            for change in self.changes
        )
        return self.message or "\n".join(moved)


def _belongs_to_its_folder(case: Path) -> bool:
    """Whether this is the case.yaml that floatdeck wrote with the deck around it."""
    folder = case.parent
    if case.name != CASE_FILE:
        return False
    own = read_manifest(folder)
    # A copy of the folder may have left the hidden manifest behind.
    if not (CASE_FILE in own.files if own else (folder / MAIN_FILE).is_file() and is_generated(case)):
        return False
    values, main = read_case(case)[0], (folder / MAIN_FILE).resolve()
    sources = (Path(os.path.realpath(values[key])) for key in DECK_KEYS if isinstance(values.get(key), str))
    return not any(main in (source, source / MAIN_FILE) for source in sources)


def stored_for(case: Path) -> Path:
    return case.parent if _belongs_to_its_folder(case) else case.with_suffix(STORED)


def _names_a_floater(path: Path) -> bool:
    """A small file that cannot be read may be a case, so it counts, and is reported as an error."""
    try:
        content = re.sub(r"(?m)^\s*(#.*|---)$", "", text.read_text(path))
    except InputError:
        return os.path.isfile(path) and path.stat().st_size < text.MEGABYTE  # noqa: PTH113
    # The key stands as far in as the file's first, or anywhere between braces.
    indent = re.match(r"[ \t]*", content.lstrip("\n"))
    start = r"[{,]\s*" if content.lstrip().startswith("{") else f"^{indent[0] if indent else ''}"
    return bool(re.search(start + r"""["']?floater["']?\s*:""", content, re.MULTILINE | re.IGNORECASE))


def find_cases(folder: Path) -> list[Path]:
    if not load_deck.exists(folder):
        raise InputError("there is no such folder", str(folder))
    found = [folder] if folder.is_file() else []
    for root, folders, files in os.walk(folder):
        folders[:] = sorted(
            name for name in folders if not name.endswith((STORED, KEPT)) and not name.startswith(".")
        )
        candidates = (Path(root, name) for name in sorted(files) if is_case_file(name))
        found += filter(_names_a_floater, candidates)
    if not found:
        raise InputError("no case was found here: a .yaml file with a `floater:` key", str(folder))
    return found


def _portable(deck: Deck) -> Deck:
    """The deck without this machine's path to the library, so that it can be committed."""
    return (
        replace(deck, controller=replace(deck.controller, library=LIBRARY_NAME))
        if deck.controller and deck.rosco
        else deck
    )


def _idle_inputs(deck: Deck) -> list[str]:
    """Inputs of features that are off. Decks stored by earlier releases have them unscaled, which did no harm."""
    blades, rosco = deck.turbine.beam_blades, deck.rosco
    switches = {
        "M_C* M_FC* sig_v* OmgCut": deck.turbine.structure["YawFrctMod"],
        "PitchJ PitchK PitchC": any(blade["UsePitchAct"] for blade in blades),
        "RP_Gains": rosco and rosco.get("OL_Mode") == 2,
    }
    return [key for keys, on in switches.items() if not on for key in keys.split()]


def _is_unstored_example(case: Path) -> bool:
    """A case may say that it has no stored deck, with this remark on a line of its own."""
    return bool(re.search(r"^#\s*regress:\s*skip\b", text.read_text(case), re.MULTILINE))


def regress_case(
    case: Path,
    update: bool = False,
    rtol: float = RTOL,
    atol: float = 0.0,
    tolerances: Tolerances | None = None,
    ignore: Sequence[str] = (),
) -> Result:
    if _is_unstored_example(case):
        return Result(str(case), "skipped", message="the case says `# regress: skip`")
    if swept := swept_keys(case):
        return Result(
            str(case), "skipped", message=f"it is a sweep over {', '.join(swept)}, and has no one deck"
        )
    stored = stored_for(case)
    resolved, sources = make_case(case, None, {})
    if stored == case.parent:
        sources.case_file = None  # it is floatdeck's own file, and is stored anew with its deck
    deck = upscale.design(resolved, sources)
    if stored.resolve().suffix == STORED:  # a folder from `upscale` is there to be run
        deck = _portable(deck)
    changes: tuple[Change, ...] = ()
    if (stored / MAIN_FILE).is_file():
        with tempfile.TemporaryDirectory(prefix="floatdeck-") as scratch:
            # Through files, so that a fault in writing shows too.
            fresh = write_deck(deck, Path(scratch, "deck")).deck
        try:
            changes = difference(
                read_deck(stored / MAIN_FILE),
                fresh,
                rtol,
                atol,
                {**({} if resolved.method == SIMILAR else _ROUNDED), **(tolerances or {})},
                (*_idle_inputs(fresh), *([ignore] if isinstance(ignore, str) else ignore)),
                check=lambda one: check_analysis(Analysis(one)),
            ).changes
        except InputError:
            if not (update and (stored / MANIFEST).is_file()):
                raise
        else:
            if not (update and changes):
                return Result(str(case), "different" if changes else "same", changes)
    elif not update:
        return Result(
            str(case), "different", message=f"no deck is stored in {stored}; store one with --update"
        )
    own = read_manifest(stored)
    reported = bool(own and REPORT_FILE in own.files and (stored / REPORT_FILE).is_file())
    upscale.write_design(deck, stored, force=True, report=reported)
    return Result(str(case), "stored", changes)


def regress_safely(case: Path, **options: Any) -> Result:
    try:
        return regress_case(case, **options)
    except FloatdeckError as problem:
        return Result(
            str(case), "error" if isinstance(problem, InputError) else "different", message=str(problem)
        )


def to_dict(results: Sequence[Result]) -> dict[str, Any]:
    return {
        "format_version": 1,
        "passed": all(one.status not in ("different", "error") for one in results),
        "cases": [asdict(one) for one in results],
    }


def junit_xml(results: Sequence[Result]) -> bytes:
    tags = {"different": "failure", "error": "error", "skipped": "skipped"}
    counts = {
        name: str(sum(one.status == status for one in results))
        for name, status in (("failures", "different"), ("errors", "error"), ("skipped", "skipped"))
    }
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        root, "testsuite", {"name": "floatdeck regress", "tests": str(len(results)), **counts}
    )
    for one in results:
        case = ElementTree.SubElement(suite, "testcase", classname="floatdeck.regress", name=one.case)
        if one.status in tags:
            explanation = re.sub(r"[\x00-\x08\x0b-\x1f]", "?", one.explanation())
            ElementTree.SubElement(
                case, tags[one.status], message=explanation.split("\n")[0]
            ).text = explanation
    ElementTree.indent(root)
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
