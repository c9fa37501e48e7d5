"""Will the controller's library load here, and find its settings?"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from floatdeck.formats.rosco import discon
from floatdeck.formats.rosco.library import INSTALL_ROSCO
from floatdeck.formats.syntax.text import base_name
from floatdeck.model.deck import Controller
from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.values import Attachment, Missing
from floatdeck.physics.analysis import Analysis

_HERE = {"win32": "Windows", "darwin": "macOS"}.get(sys.platform, "Linux")
_MARKS = {b"MZ": "Windows", b"\x7fELF": "Linux", b"\xcf\xfa\xed\xfe": "macOS", b"\xca\xfe\xba\xbe": "macOS"}
_ENDINGS = {".dll": "Windows", ".so": "Linux", ".dylib": "macOS"}
_LARGEST = 200_000_000  # bytes that are searched for the entry point


@lru_cache(maxsize=1)
def _read(path: Path, changed: int, size: int) -> bytes:
    """The time and the size tell a library that was built anew."""
    with path.open("rb") as file:
        return file.read(_LARGEST)


def _content(controller: Controller) -> bytes | None:
    path = Path(controller.library)
    try:
        if not path.is_absolute() or not path.is_file():
            return None
        found = path.stat()
        return _read(path, found.st_mtime_ns, found.st_size)
    except OSError:
        return None


def _remedy(controller: Controller) -> str:
    if not controller.rosco:
        return f"Build the controller for {_HERE}, and name that file in DLL_FileName."
    if discon.installed_library():
        return "floatdeck convert writes the deck with the library of the rosco package, which is installed."
    return (
        f"Get ROSCO's with {INSTALL_ROSCO}, and then write the deck again with"
        " floatdeck convert; or name your own build in DLL_FileName."
    )


def _loading(controller: Controller, content: bytes | None) -> Iterator[Finding]:
    name, servo = base_name(controller.library), controller.servo
    origin = servo.origin("DLL_FileName")
    if content is None:
        # The library may well be there on the machine that runs the deck.
        system = _ENDINGS.get(Path(name).suffix.lower(), _HERE)
        foreign = f" Its name is that of a library for {system}, and this is {_HERE}." * (system != _HERE)
        message = (
            f"The controller library {controller.library} was not found, so OpenFAST will stop.{foreign}"
        )
        yield warning("controller-library", f"{message} {_remedy(controller)}", origin)
        return
    if not content:  # a placeholder, as good as none
        yield warning(
            "controller-library", f"{name} is empty, so OpenFAST will stop. {_remedy(controller)}", origin
        )
        return
    system = next((system for mark, system in _MARKS.items() if content.startswith(mark)), "")
    if system != _HERE:
        what = (
            f"a library for {system}, which does not load on {_HERE}" if system else "not a compiled library"
        )
        yield error(
            "controller-library", f"{name} is {what}, so OpenFAST will stop. {_remedy(controller)}", origin
        )
    elif servo["DLL_ProcName"].encode() + b"\0" not in content and len(content) < _LARGEST:
        message = f"{name} has no entry point {servo['DLL_ProcName']}, so OpenFAST will stop. The usual one is DISCON."
        yield error("controller-library", message, servo.origin("DLL_ProcName"))


def _settings(controller: Controller, is_rosco: bool) -> Iterator[Finding]:
    settings, origin = controller.servo["DLL_InFile"], controller.servo.origin("DLL_InFile")
    stops = "The library is ROSCO, which stops without them."
    others = "ROSCO stops without them; many other controllers need none."
    if isinstance(settings, Missing):
        message = f"The controller's settings, {settings.name}, do not exist. {stops if is_rosco else others}"
        yield (error if is_rosco else note)("missing-file", message, origin)
    elif isinstance(settings, Attachment) and (is_rosco or not settings.content.strip()):
        what = (
            "holds none of ROSCO's settings"
            if settings.content.strip()
            else "is empty, and holds no settings"
        )
        message = f"{settings.name} {what}. {stops if is_rosco else others}"
        yield (error if is_rosco else warning)("controller-settings", message, origin)


def library(analysis: Analysis) -> Iterator[Finding]:
    controller = analysis.deck.controller
    if controller is None or not analysis.deck.uses_library:
        return
    content = _content(controller)
    yield from _loading(controller, content)
    yield from _settings(controller, content is not None and b"Running ROSCO" in content)
