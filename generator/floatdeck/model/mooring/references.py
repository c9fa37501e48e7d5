"""Keeping true what names MoorDyn's objects: attachments, channels, and control, failure and load rows."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import Any

from floatdeck.model.mooring.objects import ENDS, PLACES, Key, key_of
from floatdeck.model.values import Inputs, Row, Table

_NAMING = {
    "Rods": ("Attachment",),
    "Points": ("Attachment",),
    "Lines": ENDS,
    "ExternalLoads": ("Object",),
    "Failure": ("Point",),
}
_TYPES = (("LineTypes", "Lines", "LineType"), ("RodTypes", "Rods", "RodType"))
_NAME_LENGTHS = {"LineTypes": 20, "RodTypes": 10}  # MoorDyn keeps no more
_BREAKS_A_NAME = re.compile(r"""[\s,;'"!#%]+|-{3,}""")


def _numbered(rows: Iterable[Row]) -> list[Row]:
    return [row.updated(ID=number) for number, row in enumerate(rows, 1)]


def without_objects(mooring: Inputs, dropped: Collection[Key]) -> Inputs:
    """The mooring less these objects and all that names them. The rest count from 1 again, as MoorDyn demands."""
    if not dropped:
        return mooring
    numbers: dict[Key, int] = {}
    tables: dict[str, list[Row]] = {}
    for name in (*PLACES, "Lines"):
        kept = [row for row in mooring.table(name) if (name, row["ID"]) not in dropped]
        numbers |= {(name, row["ID"]): number for number, row in enumerate(kept, 1)}
        tables[name] = _numbered(kept)

    def followed(word: Any) -> Any:
        key = key_of(word)
        if key is None or key not in numbers:
            return word
        return re.sub(r"\d+", str(numbers[key]), word, count=1) if isinstance(word, str) else numbers[key]

    def with_lines(row: Row) -> Row:
        old = (("Lines", int(number)) for number in re.findall(r"\d+", str(row["Lines"])))
        new = [numbers[key] for key in old if key in numbers]
        return row.updated(Lines=new[0] if len(new) == 1 else ",".join(map(str, new)))

    # A control row's ID is its channel in the controller, so it stays.
    tables["Control"] = [row for row in map(with_lines, mooring.table("Control")) if row["Lines"]]
    tables["Failure"] = _numbered(
        row
        for row in map(with_lines, mooring.table("Failure"))
        if row["Lines"] and key_of(row["Point"]) not in dropped
    )
    tables["ExternalLoads"] = _numbered(
        row for row in mooring.table("ExternalLoads") if key_of(row["Object"]) not in dropped
    )
    for name, columns in _NAMING.items():
        tables[name] = [row.updated(**{c: followed(row[c]) for c in columns}) for row in tables[name]]
    for types, users, column in _TYPES:
        idle = {row[column] for row in mooring.table(users)} - {row[column] for row in tables[users]}
        tables[types] = [row for row in mooring.table(types) if row["Name"] not in idle]
    channels = tuple(followed(name) for name in mooring.get("OutList", ()) if key_of(name) not in dropped)
    changed = mooring.updated({name: Table(tuple(rows)) for name, rows in tables.items()}, OutList=channels)
    return changed.without(*(name for name, rows in tables.items() if not rows))


def channels_on_new_segments(old: Inputs, new: Inputs) -> tuple[str, ...]:
    """`old`'s channels, with each node of a line at the same share of that line in `new`."""
    before, after = (one.table("Lines").by("ID") for one in (old, new))

    def followed(name: str) -> str:
        found = re.fullmatch(r"(L[A-Z]*(\d+)[A-Z]+)(\d+)(\D+)", name, re.IGNORECASE)
        if not found or (line := int(found[2])) not in before.keys() & after.keys():
            return name
        node = round(int(found[3]) * after[line]["NumSegs"] / max(before[line]["NumSegs"], 1))
        return f"{found[1]}{node}{found[4]}"

    names = [(name, followed(name)) for name in old.get("OutList", ())]
    # Fewer segments may bring two nodes together.
    first = {new_name: name for name, new_name in reversed(names)}
    return tuple(new_name for name, new_name in names if first[new_name] == name)


def unused_name(wish: str, table: str, taken: Collection[str]) -> str:
    """A type's name that fits MoorDyn's field and is no other type's."""
    endings = ("", *(f"_{number}" for number in range(2, len(taken) + 2)))
    names = (wish[: _NAME_LENGTHS[table] - len(ending)] + ending for ending in endings)
    return next(name for name in names if name not in taken)


def with_one_word_names(mooring: Inputs) -> tuple[Inputs, list[tuple[Row, str]]]:
    """Types named so that MoorDyn reads them, and those renamed. It counts a row's words inside quotes too."""
    renamed = []
    for types, users, column in _TYPES:
        names = {row["Name"]: row["Name"] for row in mooring.table(types)}
        for name, row in mooring.table(types).by("Name").items():
            if _BREAKS_A_NAME.search(name) or not name:
                names[name] = unused_name(_BREAKS_A_NAME.sub("_", name) or "_", types, names.values())
                renamed.append((row, names[name]))
        for table, cell in ((types, "Name"), (users, column)):
            if table in mooring:
                rows = (row.updated(**{cell: names.get(row[cell], row[cell])}) for row in mooring[table])
                mooring = mooring.updated({table: Table(tuple(rows))})
    return mooring, renamed
