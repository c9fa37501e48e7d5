"""A deck with some inputs changed. It is refused whole, or given whole."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from floatdeck.errors import FloatdeckError, InputError, raise_all
from floatdeck.formats.modules.translate import AIR_KEYS
from floatdeck.formats.named_files import NamedFiles
from floatdeck.jobs.inputs import files, given_values, switches
from floatdeck.jobs.inputs.catalogue import MODULE_FILES, SWITCHES, Entry, Target, catalogue_of
from floatdeck.jobs.inputs.places import at, of_all_blades, put
from floatdeck.jobs.inputs.plain_values import checked_index, held_value, plain_value
from floatdeck.jobs.inputs.refusals import new_refusals, unknown_channels
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Origin
from floatdeck.model.values import Table

_NODE_OUTPUTS = {"BldNd_BladesOut": 0, "BldNd_BlOutNd": "All", "BldNd_OutList": ()}
_OF_THE_BODIES = ("NBody", "NAddDOF")
_WHOLE_FILES = (*MODULE_FILES, "DLL_InFile", "TwrFile", "BldFile", "ADBlFile")
_REQUIRED_TABLES = ("LineTypes", "Points", "Lines")


def _turn(target: Target) -> int:
    """Whole values go before their parts, and a switch or count after what it concerns."""
    entry = target.entries[0]
    if entry.field.counts or entry.key in SWITCHES:
        return 4
    return 3 if files.names_a_file(entry) else bool(entry.column) + bool(target.position)


def _with_entry(deck: Deck, entry: Entry, target: Target, given: Any) -> Any:
    whole = plain_value(deck, entry)
    index = checked_index(target, whole)
    if isinstance(whole, np.ndarray) and whole.dtype.names:
        raise InputError(f"name a column too, as in {entry.key}.{whole.dtype.names[-1]}({index[0] + 1})")
    rows = whole if isinstance(whole, list) else whole.tolist()
    (rows[index[0]] if len(index) == 2 else rows)[index[-1]] = given
    return rows


def _new_value(deck: Deck, entry: Entry, given: Any, old: Any) -> Any:
    if entry.column:
        return given_values.with_column(entry, given, old)
    if entry.field.columns:
        return given_values.whole_table(entry, given, old, at(deck, entry.place).origin(entry.key))
    return given_values.single_value(entry, given, old)


def _with_value(deck: Deck, entry: Entry, given: Any) -> Deck:
    old = held_value(deck, entry)
    if files.names_a_file(entry):
        return files.with_file(deck, entry, given, old)
    new = _new_value(deck, entry, given, old)
    if new == old and isinstance(new, bool) == isinstance(old, bool):
        return deck
    if entry.kind == "OpenFAST" and entry.key in SWITCHES:
        return switches.switched(deck, entry.key, new)
    if entry.field.counts:
        raise InputError(
            f"it counts {entry.field.counts}, which has {old}; change that, and the count follows"
        )
    inputs = at(deck, entry.place)
    if entry.kind == "HydroDyn" and (
        entry.key in _OF_THE_BODIES or (entry.key == "NBodyMod" and inputs["NBody"] > 1)
    ):
        raise InputError(
            "this sets the layout of the WAMIT data and of the added matrices; edit HydroDyn's file"
        )
    is_taken_out = new is None or (
        new == Table() and entry.kind == "MoorDyn" and entry.key not in _REQUIRED_TABLES
    )
    inputs = inputs.without(entry.key) if is_taken_out else inputs.updated({entry.key: new})
    if entry.key in _NODE_OUTPUTS:  # the section is written whole or not at all
        inputs = inputs.updated({key: value for key, value in _NODE_OUTPUTS.items() if key not in inputs})
    if entry.kind == "MoorDyn":
        inputs = NamedFiles(deck, inputs).with_mooring_files()
    if entry.kind == "OpenFAST" and _has_own_air(deck, entry.key):
        deck = put(deck, ("turbine", "aero", entry.key), new)
    return put(deck, entry.place, inputs)


def _has_own_air(deck: Deck, key: str) -> bool:
    """AeroDyn 14 cannot take the air's constants from the main file."""
    aero = deck.turbine.aero
    return aero is not None and aero.kind == "AeroDyn14" and key in AIR_KEYS and key in aero


def _with_counts(old: Deck, deck: Deck, entries: list[Entry]) -> Deck:
    """The count of each changed list follows it, unless the edit states that count."""
    stated = {(entry.place, entry.key) for entry in entries}
    for entry in entries:
        counter = given_values.counter_of(entry)
        if not counter or at(deck, entry.place) is None:
            continue
        values = held_value(deck, entry)
        if values not in (held_value(old, entry), None) and (entry.place, counter) not in stated:
            deck = put(deck, (*entry.place, counter), int(np.size(values)))
        if values == ():
            deck = put(deck, (*entry.place, entry.key), (0,))  # OpenFAST's line needs a value all the same
    return deck


def _with_current_notes(old: Deck, deck: Deck, entries: list[Entry]) -> Deck:
    """What reading found of a line no longer holds once that input has changed."""
    held = (entry for entry in entries if at(deck, entry.place))
    changed = (entry for entry in held if held_value(old, entry) != held_value(deck, entry))
    edited = {at(old, entry.place).origins.get(entry.key) for entry in changed}
    kept = (
        found
        for found in deck.provenance.notes
        if found.code != "unknown-channel" and Origin(found.file, found.line) not in edited
    )
    provenance = replace(deck.provenance, notes=(*kept, *unknown_channels(deck)))
    return replace(deck, provenance=provenance, design=None)


def _warn_of_uneven_blades(old: Deck, deck: Deck, entries: list[Entry]) -> None:
    for entry in entries:
        name = f"{of_all_blades(entry.module)}.{entry.short_name}"
        if name == entry.name or not at(deck, entry.place):
            continue
        blades = catalogue_of(old).find(name).entries
        before, after = ([held_value(one, blade) for blade in blades] for one in (old, deck))
        if before.count(before[0]) == len(blades) > after.count(after[0]):
            logging.getLogger("floatdeck").warning(
                "The blades now differ in %s. %s sets all.", entry.key, name
            )
            return


def _applied(deck: Deck, changes: Mapping[str, Any]) -> tuple[Deck, list[Entry]]:
    faults: list[FloatdeckError] = []
    targets: dict[tuple[str, tuple[int, ...]], Target] = {}
    values = {}
    for name, given in changes.items():
        try:
            target = catalogue_of(deck).find(name)
            identity = (target.entries[0].name + "*" * (len(target.entries) > 1), target.position)
            if identity in targets:
                raise InputError(f"{targets[identity].name} names the same input; give it once", key=name)
            targets[identity], values[target.name] = target, given
        except InputError as fault:
            faults.append(fault)
    raise_all(faults)
    changed = []
    for target in sorted(targets.values(), key=lambda one: (_turn(one), -len(one.entries))):
        try:
            for entry in target.entries:
                given = values[target.name]
                given = _with_entry(deck, entry, target, given) if target.position else given
                deck = _with_value(deck, entry, given)
                changed.append(entry)
        except InputError as fault:
            faults.append(fault if fault.file else InputError(fault.message, key=target.name))
    raise_all(faults)
    return deck, changed


def _is_a_whole_file(deck: Deck, name: str) -> bool:
    try:
        entry = catalogue_of(deck).find(name).entries[0]
    except InputError:
        return False
    return entry.key.startswith(_WHOLE_FILES) or entry.key.endswith("StCfiles")


def with_inputs(deck: Deck, changes: Mapping[str, Any]) -> Deck:
    if not isinstance(changes, Mapping):
        raise InputError('the inputs must come as a dictionary, such as {"PtfmMass": 4e6}')
    # A module's new file goes first, so that the same edit can change what that file holds.
    whole = {name: value for name, value in changes.items() if _is_a_whole_file(deck, name)}
    with_files = _applied(deck, whole)[0]
    edited, entries = _applied(with_files, {name: changes[name] for name in changes if name not in whole})
    if edited is deck:
        return deck
    edited = _with_current_notes(with_files, _with_counts(with_files, edited, entries), entries)
    raise_all(new_refusals(deck, edited))
    _warn_of_uneven_blades(with_files, edited, entries)
    return edited
