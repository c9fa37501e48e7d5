"""Files that floatdeck carries along, with those that they name in turn, such as SubDyn's soil springs.

Their layouts differ by module and version, so each value that names an existing file is taken to mean it.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from floatdeck.formats.modules import airfoils_and_wind
from floatdeck.formats.modules.airfoils_and_wind import safe_name
from floatdeck.formats.syntax import text
from floatdeck.model.findings import Finding, Origin, warning
from floatdeck.model.values import Attachment, Inputs, WindField

WIND_KEYS = {
    2: ("FileName_Uni",),
    3: ("FileName_BTS",),
    4: ("FileNameRoot",),
    5: ("FileName_u", "FileName_v", "FileName_w"),
    7: ("FileNameRoot",),
}
_NAMING_OTHERS = ("OLAFInputFileName", "AA_InputFile", "SubFile", "SoilFile")
_WORD = re.compile(r""""[^"]*"|'[^']*'|[^\s,;=]+""")
_DESCRIPTION = re.compile(r"""\s-+\s+[A-Za-z(\[](?=[^"]*(?:"[^"]*"[^"]*)*$)""")
_FILE_ENDING = re.compile(r"[^.]\.[A-Za-z]\w{1,4}$")
_LIBRARIES = (".dll", ".so", ".dylib")
_OUTPUT_NAME = re.compile(r"\sAAOutFile\b", re.IGNORECASE)
_LONGEST_NAME = 1024  # OpenFAST's limit


def _candidates(line: str) -> Iterator[re.Match[str]]:
    """The words before a line's description that are quoted, or that stand first, or that have an ending."""
    data = (
        _DESCRIPTION.split(text.split_remark(line)[0], maxsplit=1)[0] if len(line) < 4 * _LONGEST_NAME else ""
    )
    for n, word in enumerate(_WORD.finditer(data)):
        plausible = n == 0 or text.is_quoted(word[0]) or _FILE_ENDING.search(word[0])
        if plausible and text.to_number(word[0]) is None and not word[0].startswith(("--", "==")):
            yield word


def _unique(part: Attachment, parts: dict[str, Attachment]) -> str:
    name, count = part.name, 1
    while parts.get(name.lower(), part) != part:
        count += 1
        name = f"{count}_{part.name}"
    parts[name.lower()] = Attachment(name, part.content, origin=part.origin)
    return name


def _with_named_files(path: Path, files: set[Path], titles: int = 2) -> tuple[Attachment, list[Finding]]:
    """The file, with those that it names as its parts under bare names. Its first lines may be `titles`."""
    lines = text.read_lines(path)
    files.update(Path(line.origin.file) for line in lines)
    parts: dict[str, Attachment] = {}
    notes = []

    def renamed(word: str, line: text.Line) -> str:
        name = text.unquote(word)
        if _OUTPUT_NAME.search(line.text):  # its folder would not exist in the new deck
            return f'"{safe_name(name)}"' if text.base_name(name) != name else word
        found = text.locate(path.parent, name)
        if found is None and text.is_quoted(word) and _FILE_ENDING.search(name):
            message = f"{path.name} names {name}, which does not exist. Add it if the run needs it."
            notes.append(warning("missing-file", message, line.origin))
        if found is None or found.resolve() == path.resolve():
            return word
        if found.suffix.lower() in _LIBRARIES:
            return f'"{found.absolute()}"'
        files.add(found)
        content = text.read_bytes(found, text.MAX_WIND_BYTES)
        return f'"{_unique(Attachment(safe_name(found.name), content, origin=line.origin), parts)}"'

    written = [line.text for line in lines]
    for n, line in enumerate(lines[titles:], titles):
        for word in reversed(list(_candidates(line.text))):
            written[n] = written[n][: word.start()] + renamed(word[0], line) + written[n][word.end() :]
    return Attachment(safe_name(path.name), "\n".join(written).encode(), tuple(parts.values())), notes


def naming_parts(file: Attachment, place: Callable[[Attachment], str]) -> bytes:
    """The file's content, with each part under the name that `place` writes it by."""
    names = {f'"{part.name}"'.encode(): f'"{text.base_name(place(part))}"'.encode() for part in file.parts}
    return re.sub(rb'"[^"\n]*"', lambda word: names.get(word[0], word[0]), file.content)


def foreign_settings(path: Path, run_folder: Path, files: set[Path]) -> tuple[Attachment, list[Finding]]:
    """Another controller's input file. Its format is unknown, so it stays as it is, and its parts keep their paths."""
    data = text.read_bytes(path, text.MAX_INPUT_BYTES)
    words = (word[0] for line in text.decode(data).split("\n") for word in _candidates(line))
    parts, notes = [], []
    for name in dict.fromkeys(map(text.unquote, words)):
        found = text.locate(path.parent, name) or text.locate(run_folder, name)
        if found is None or found.resolve() == path.resolve() or Path(name).is_absolute():
            continue
        steps = Path(name.replace("\\", "/")).parts
        if all(step == safe_name(step) for step in steps):
            files.add(found)
            parts.append(Attachment("/".join(steps), text.read_bytes(found, text.MAX_DATA_BYTES)))
            fate = "puts it beside this file; move it if the controller looks in the working directory"
        else:
            fate = "cannot keep that path; copy the file to a new deck yourself"
        message = f"{path.name} seems to name the file {name}. In writing a deck, floatdeck {fate}."
        notes.append(warning("untranslated-file", message, Origin(str(path), 1)))
    return Attachment(safe_name(path.name), data, tuple(parts)), notes


def read(key: str, path: Path, files: set[Path]) -> tuple[Attachment, list[Finding]]:
    """The file that the input `key` names."""
    if key in _NAMING_OTHERS:
        return _with_named_files(path, files)
    if key == "PrescribedForcesFile":
        content = airfoils_and_wind.with_includes(path, text.MAX_DATA_BYTES).encode()
    else:
        content = text.read_bytes(path, text.MAX_DATA_BYTES)
    return Attachment(safe_name(path.name), content), []


def read_wind(path: Path, wind_type: int, files: set[Path]) -> tuple[WindField, list[Finding]]:
    """A Bladed-style field has its summary and tower points beside it. Bladed's own summary names its field."""
    if wind_type == 7:
        summary, notes = _with_named_files(path, files, titles=0)
        return WindField(summary.name, summary.content, summary.parts, Origin(str(path))), notes
    endings = (".sum", ".twr") if wind_type == 4 else ()
    beside = [other for ending in endings if (other := text.locate(path.parent, path.stem + ending))]
    files.update(beside)
    parts = (
        Attachment(other.suffix.lower(), text.read_bytes(other, text.MAX_WIND_BYTES)) for other in beside
    )
    return replace(airfoils_and_wind.read_wind(path, wind_type), parts=tuple(parts)), []


def further_force_files(lines: Sequence[text.Line]) -> dict[text.Line, str]:
    """A structural controller's lines for PrescribedForcesFile after the first, which are for blades 2 and 3."""
    names = {}
    for line in lines:
        name, label, *_ = *text.words(text.split_remark(line.text)[0]), "", ""
        if label.lower() == "prescribedforcesfile":
            names[line] = text.unquote(name)
    return dict(list(names.items())[1:])


def with_called_library(rosco: Inputs, run_folder: Path, files: set[Path]) -> Inputs:
    """ROSCO's settings with the input of the library that it calls. It opens both from the working directory."""
    if not rosco.get("Ext_Mode"):
        return rosco

    def locate(key: str) -> Path | None:
        name = rosco.get(key, "")
        return text.locate(run_folder, name) or text.locate(Path(rosco.file).parent, name)

    if library := locate("DLL_FileName"):
        rosco = rosco.updated(DLL_FileName=str(library.absolute()))
    if (path := locate("DLL_InFile")) is None:
        return rosco
    files.add(path)
    file, notes = _with_named_files(path, files, titles=0)
    return rosco.updated(DLL_InFile=replace(file, origin=rosco.origin("DLL_InFile"))).noting(*notes)
