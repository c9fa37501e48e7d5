"""Every input that a deck has or may be given, and which of them a name means."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from floatdeck.errors import UnknownInput
from floatdeck.formats.modules.translate import ENVIRONMENT_KEYS
from floatdeck.formats.syntax.layout import Column, Field, layout, plain_key
from floatdeck.formats.syntax.limits import in_words
from floatdeck.jobs.inputs.places import Module, Place, at, modules_of, of_all_blades
from floatdeck.model.deck import Deck
from floatdeck.model.remembered import remembered
from floatdeck.model.values import Table

# The model holds these as the presence of a module, or beside the module's inputs.
SWITCHES = ("CompElast", "CompInflow", "CompAero", "CompServo", "CompSeaSt", "CompHydro", "CompMooring")
MODULE_FILES = ("InflowFile", "MooringFile")
_BESIDE = {"OpenFAST": (*SWITCHES, *MODULE_FILES), "ServoDyn": ("DLL_FileName", "SStCfiles")}
# MoorDyn's file has no counts any more, and scripts still ask for them.
_MOORING_COUNTS = (
    Field("count", "NumLineTypes", "Rows", counts="LineTypes", aliases=("NTypes",)),
    Field("count", "NumPoints", "Rows", counts="Points", aliases=("NConnects",)),
    Field("count", "NumLines", "Rows", counts="Lines", aliases=("NLines",)),
)
_TRANSLATED = {
    "wakemod": "Wake_Mod and DBEMT_Mod",
    "frozenwake": "DBEMT_Mod",
    "afaeromod": "UA_Mod",
    "uamod": "UA_Mod",
    "skewmod": "Skew_Mod and SkewRedistr_Mod",
}
_WRITTEN_ANEW = ("edfile", "aerofile", "servofile", "seastfile", "hydrofile")
_OPTIONAL = ("option", "setting", "table", "channels")
_ENTRY = re.compile(r"(.+)\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)")
_MOST_CHOICES = 12
_KINDS_OF_MODULES = (
    "InflowWind",
    "AeroDyn",
    "ServoDyn",
    "ROSCO",
    "SeaState",
    "HydroDyn",
    "MoorDyn",
    "BeamDyn",
    "StC",
)


class Entry(NamedTuple):
    """One input, or one column of a table. An optional input that the deck leaves out is not `present`."""

    module: str
    kind: str
    place: Place
    field: Field
    column: Column | None
    present: bool

    @property
    def key(self) -> str:
        return self.field.key

    @property
    def short_name(self) -> str:
        return f"{self.key}.{self.column.name}" if self.column else self.key

    @property
    def name(self) -> str:
        return f"{self.module}.{self.short_name}"


class Target(NamedTuple):
    """What a name means: one input, or the same input of every blade; and perhaps one of its entries, from 0."""

    name: str
    entries: tuple[Entry, ...]
    position: tuple[int, ...] = ()


class _Shape(NamedTuple):
    """All of a module that its names depend on. Most edits leave this as it is."""

    module: Module
    keys: tuple[tuple[str, ...], ...]  # of each of its places
    columns: tuple[tuple[str, tuple[str, ...]], ...]


def _shape(deck: Deck, module: Module) -> _Shape:
    parts = [at(deck, place) for place in module.places]
    tables = ((key, parts[0].table(key)) for key, field in layout(module.kind).items() if field.columns)
    columns = tuple((key, tuple(one.rows[0].cells)) for key, one in tables if one and isinstance(one, Table))
    return _Shape(module, tuple(tuple(part.values) for part in parts), columns)


def _fields(shape: _Shape) -> Iterator[Field]:
    kind = shape.module.kind
    for field in layout(kind).values():
        # A module's own copy of a constant is held as the main file's.
        shared = field.key in ENVIRONMENT_KEYS and kind not in ("OpenFAST", "MoorDyn")
        if (kind, field.key) == ("MAP", "Options"):
            yield Field("lines", "Options", "The solver's options, a line each")
        elif field.type not in ("former", "retired") and not shared:
            yield field
    yield from _MOORING_COUNTS if kind in ("MoorDyn", "MAP") else ()
    if kind == "ROSCO":
        own = (key for key in shape.keys[0] if key not in layout(kind))
        yield from (Field("setting", key, "A setting that ROSCO 2.10 does not have") for key in own)


def _entries(shape: _Shape) -> Iterator[Entry]:
    name, kind, places = shape.module
    held = {key: place for place, keys in zip(places, shape.keys, strict=True) for key in keys}
    held |= dict.fromkeys(_BESIDE.get(kind, ()), places[0])
    columns = dict(shape.columns)
    for field in _fields(shape):
        place = held.get(field.counts or field.key)
        is_the_seas = kind == "HydroDyn" and field.key in layout("SeaState") and place is None
        may_be_added = field.type in _OPTIONAL or field.neutral is not None or field.key.startswith("BldNd_")
        if place is None and (is_the_seas or not may_be_added or field.key.lower() in _TRANSLATED):
            continue
        entry = Entry(name, kind, place or places[0], field, None, place is not None)
        yield entry
        for column in field.columns:
            yield entry._replace(column=column, present=column.name in columns.get(field.key, ()))


def _spellings(entry: Entry) -> Iterator[str]:
    if entry.column:
        bare = [entry.short_name, entry.column.name]
    else:
        bare = [entry.key, *entry.field.aliases, *entry.field.labels.values()]
    modules = [entry.module, of_all_blades(entry.module), entry.kind]
    if entry.kind == "SeaState" and entry.key.startswith(("Wave", "Wv", "Curr", "NWave")):
        modules.append("HydroDyn")  # as before 4.0
    if entry.kind == "OpenFAST" and entry.key in ENVIRONMENT_KEYS:
        modules += [
            one for one in ("ElastoDyn", "AeroDyn", "SeaState", "HydroDyn") if entry.key in layout(one)
        ]
    yield from bare
    yield from (f"{module}.{name}" for module in modules for name in bare)


class Catalogue:
    def __init__(self, shapes: tuple[_Shape, ...]) -> None:
        self.entries = [entry for shape in shapes for entry in _entries(shape)]
        self._by_name: dict[str, list[Entry]] = {}
        for entry in self.entries:
            for name in {plain_key(one) for one in _spellings(entry)}:
                self._by_name.setdefault(name, []).append(entry)

    def _meant(self, name: str) -> list[Entry]:
        """An input that the deck has comes before one that it lacks, and its own name before any other."""
        found = self._by_name.get(plain_key(name), [])
        found = [entry for entry in found if entry.present] or found
        last = plain_key(name.rpartition(".")[2])
        return [entry for entry in found if not entry.column and plain_key(entry.key) == last] or found

    def is_unique(self, name: str) -> bool:
        return len({(of_all_blades(entry.module), entry.short_name) for entry in self._meant(name)}) == 1

    def find(self, name: object) -> Target:
        if not isinstance(name, str):
            raise UnknownInput(f"an input is named by text, such as 'PtfmMass', not by {name!r:.40}")
        name = name.strip()
        found = self._meant(name)
        if not found and (parts := _ENTRY.fullmatch(name)) and self._meant(parts[1]):
            return self.find(parts[1])._replace(
                name=name, position=tuple(int(number) - 1 for number in parts.groups()[1:] if number)
            )
        if not found:
            raise UnknownInput(self._advice(name), key=name[:80])
        if not self.is_unique(name):
            choices = dict.fromkeys(f"{of_all_blades(entry.module)}.{entry.short_name}" for entry in found)
            listed = in_words(list(choices)[:_MOST_CHOICES], "or")
            raise UnknownInput(f"several inputs have this name; write {listed}", key=name)
        return Target(name, tuple(found))

    def _advice(self, name: str) -> str:
        module, _, last = name.rpartition(".")
        if last.lower() in _TRANSLATED:
            return f"every deck holds this under the names of 5.0; use {_TRANSLATED[last.lower()]}"
        if last.lower() in _WRITTEN_ANEW or last.lower().startswith("bdbldfile"):
            return (
                "floatdeck names this module's file when it writes the deck; change the module's own inputs"
            )
        if "[" in name:
            return "name one entry as OpenFAST does, from 1 and in round brackets, such as AddCLin(3,3)"
        if module and self._meant(last):
            return f"{module} has no such input; did you mean {self._meant(last)[0].name}?"
        if kind := next((one for one in _KINDS_OF_MODULES if _lacks(self, one, module, last)), None):
            return f"this is an input of {kind}, which the deck does not use"
        return f"the deck has no such input; did you mean {in_words(self._nearest(last), 'or')}?"

    def _nearest(self, word: str) -> list[str]:
        names = {
            (entry.column.name if entry.column else entry.key).lower(): entry for entry in self.entries[::-1]
        }
        near = [name for name in names if name.startswith(f"{word.lower()}(")][::-1]
        near = near or difflib.get_close_matches(word.lower()[:80], names, 1, 0)
        return [f"{of_all_blades(names[name].module)}.{names[name].short_name}" for name in near]


def _lacks(catalogue: Catalogue, kind: str, module: str, key: str) -> bool:
    is_its_own = module.lower().startswith(kind.lower()) or plain_key(key) in map(plain_key, layout(kind))
    return is_its_own and all(entry.kind != kind for entry in catalogue.entries)


_of_shapes = lru_cache(maxsize=32)(Catalogue)


@remembered
def catalogue_of(deck: Deck) -> Catalogue:
    return _of_shapes(tuple(_shape(deck, module) for module in modules_of(deck)))
