"""Many decks that differ in wind, sea and start alone, with all their other files in one folder beside them.

A deck's bytes do not depend on which other decks are written: a common file has its plain name if it is the
source's, and otherwise a name from its content.
"""

from __future__ import annotations

import hashlib
from collections import deque
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from floatdeck.errors import InputError
from floatdeck.formats.modules.moordyn_files import BATHYMETRY_BESIDE_SINCE
from floatdeck.formats.write import Rendered, Writer
from floatdeck.model.deck import Deck
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.values import Airfoil, Attachment, Inputs

COMMON = "common"
_FROM_A_DECK = f"../{COMMON}/"  # this also leads from one common file to another
_OWN = ("main", "ElastoDyn", "InflowWind", "SeaState")
_OWN_WITH_WATER = ("MoorDyn", "WaterKin", "WaveElevation")  # MoorDyn finds these beside its file
_REMEMBERED = 6  # renderings of each kind of file


@dataclass
class SharedDeck(Rendered):
    """`files` are those of the deck's own folder, and `common` the names of those that it shares."""

    common: set[str] = field(default_factory=set)


class _Rendering(NamedTuple):
    value: Any
    name: str
    made: SharedDeck


def _same(one: Any, other: Any) -> bool:
    """Whether two values are sure to be written alike. 1 equals 1.0, but is not."""
    if one is other:
        return True
    if isinstance(one, Inputs) and isinstance(other, Inputs):
        alike = one.values.keys() == other.values.keys() and (one.title, one.remarks) == (
            other.title,
            other.remarks,
        )
        return alike and all(_same(value, other[key]) for key, value in one.values.items())
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return isinstance(one, int | float | str) and repr(one) == repr(other)


class SharedFiles:
    """`files` are those of the common folder, for all decks rendered so far."""

    def __init__(self, source: Deck, version: str) -> None:
        self.version, self.files, self.hashes = version, dict[str, bytes](), dict[str, str]()
        self.renderings: dict[object, deque[_Rendering]] = {}
        self._plain: dict[str, bytes] = {}  # by lower-case name
        self._is_source = True
        with suppress(InputError):  # a fault that the runs share is raised for them
            self.render(source)
        self._is_source = False

    def add(self, root: str, files: dict[str, bytes]) -> str:
        """Gives the root that the files have got, each before its own ending."""
        if self._is_source and not any((root + ending).lower() in self._plain for ending in files):
            self._plain |= {(root + ending).lower(): content for ending, content in files.items()}
        if any(self._plain.get((root + ending).lower()) != content for ending, content in files.items()):
            root += "_" + hashlib.sha256(b"".join(files.values())).hexdigest()[:8]
        for ending, content in files.items():
            if root + ending not in self.files:
                self.files[root + ending] = content
                self.hashes[root + ending] = hashlib.sha256(content).hexdigest()
        return root

    def render(self, deck: Deck) -> SharedDeck:
        writer = _SharingWriter(deck, self)
        writer.run()
        return writer.result


class _SharingWriter(Writer):
    result: SharedDeck

    def __init__(self, deck: Deck, shared: SharedFiles) -> None:
        super().__init__(deck, shared.version)
        self.result, self._shared = SharedDeck(notes=self.result.notes), shared
        self._own = [*_OWN, *(["HydroDyn"] if shared.version == "3.5" else [])]
        if deck.mooring and isinstance(deck.mooring.get("WaterKin"), Attachment):
            self._own += _OWN_WITH_WATER
            self._own += ["Bathymetry"] * (float(shared.version) >= BATHYMETRY_BESIDE_SINCE)

    def _share(self, root: str, files: dict[str, bytes]) -> str:
        root = self._shared.add(root, files)
        self.result.common |= {root + ending for ending in files}
        return root

    def place(self, stem: str, files: dict[str, bytes], folder: str = "") -> str:
        if not folder and stem in self._own:
            return super().place(stem, files)
        return _FROM_A_DECK + self._share(folder + stem, files)

    def place_for_working_directory(self, file: Attachment, folder: str = "") -> str:
        """A copy in the deck's own folder lets OpenFAST start there, as well as in the folder above."""
        name = self.place_one(file.name, file.content, folder).removeprefix("../")
        self.result.files[name] = file.content
        for part in file.parts:
            self.result.files[f"{COMMON}/{folder}{part.name}"] = part.content
        return name

    def name(self, key: str, value: Any) -> str:
        """Most files are as in the deck before, and are not rendered again."""
        if not isinstance(value, Inputs | PotentialFlow | Airfoil):
            return super().name(key, value)
        kind = value.kind if isinstance(value, Inputs) else id(value)
        recent = self._shared.renderings.setdefault(kind, deque(maxlen=_REMEMBERED))
        known = next((one for one in recent if _same(one.value, value)), None)
        whole = self.result
        if known is None:
            self.result, faults = SharedDeck(), len(self.faults)
            known = _Rendering(value, super().name(key, value), self.result)
            recent.extendleft([known] * (len(self.faults) == faults))
            self.result = whole
        whole.files |= known.made.files
        whole.notes += known.made.notes
        whole.common |= known.made.common
        return known.name
