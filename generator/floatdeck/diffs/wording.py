"""A diff as rows of text, for the terminal, Markdown and the report."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from floatdeck.checks.key_figures import side_by_side
from floatdeck.diffs.changes import Change
from floatdeck.diffs.difference import Diff
from floatdeck.diffs.pairs import numbers_in
from floatdeck.model.values import is_number

HEADING = ["input", "unit", "old", "new", "ratio", "Froude", ""]
_RAISED = str.maketrans("0123456789-.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻·")


def shown(value: Any, digits: int = 6) -> str:
    if isinstance(value, dict):
        return shown(value.get("PC_GS_KP", next(iter(value.values()))), digits)
    if is_number(value):
        return f"{value:.{digits}g}"
    if not isinstance(value, tuple):
        return "-" if value is None else str(value)[:40]
    numbers = numbers_in(value)
    if len(set(value)) == 1 and not isinstance(value[0], tuple):
        return shown(value[0], digits)
    if len(value) <= 3 and not any(isinstance(part, tuple) for part in value):
        return ", ".join(shown(part, digits) for part in value) or "none"
    return (
        f"{len(value)} entries"
        if numbers is None
        else f"{numbers.min():.{digits - 2}g} to {numbers.max():.{digits - 2}g}"
    )


def old_and_new(change: Change) -> tuple[str, str]:
    """Both values, with as many digits as it takes to tell them apart."""
    for digits in (6, 9, 12, 17):
        old, new = shown(change.old, digits), shown(change.new, digits)
        if old != new or change.old == change.new:
            return old, new
    return shown(change.old), shown(change.new)


def _where(change: Change) -> str:
    """For a long list, which entries differ."""
    old, new = change.old, change.new
    if (
        change.detail
        or not (isinstance(old, tuple) and isinstance(new, tuple))
        or max(len(old), len(new)) <= 3
    ):
        return change.detail
    if all(isinstance(part, str) for part in (*old, *new)):
        gone, added = ([name for name in a if name not in b] for a, b in ((old, new), (new, old)))
        return "; ".join(
            f"{verb} {', '.join(names[:4])}{' ...' * (len(names) > 4)}"
            for verb, names in (("without", gone), ("with", added))
            if names
        )
    a, b = numbers_in(old), numbers_in(new)
    if a is None or b is None or a.shape != b.shape or not (a != b).any():
        return ""
    place = tuple(int(axis[0]) for axis in (a != b).nonzero())
    first = f"({', '.join(str(n + 1) for n in place)}): {a[place]:.6g} to {b[place]:.6g}"
    return f"entry {first}" if (a != b).sum() == 1 else f"{(a != b).sum()} entries, from {first}"


def froude_mark(change: Change) -> str:
    if change.departure is None or change.froude_power is None:
        return "follows" if change.departure == 0 else ""
    law = "λ" + (f"{change.froude_power:g}".translate(_RAISED) if change.froude_power != 1 else "")
    return f"follows {law}" if change.departure == 0 else f"{change.departure:+.1%} off {law}"


def change_rows(changes: Sequence[Change]) -> list[list[str]]:
    return [
        [
            c.key,
            c.unit,
            *old_and_new(c),
            "" if c.ratio is None else f"{c.ratio:.5g}",
            froude_mark(c),
            _where(c),
        ]
        for c in changes
    ]


def sections(diff: Diff) -> list[tuple[str, list[Change]]]:
    found = [
        (module, list(group)) for module, group in groupby(diff.changes, key=lambda change: change.module)
    ]
    return found + (
        [("Unchanged, though the floater was scaled", list(diff.unscaled))] if diff.unscaled else []
    )


def consequence_rows(diff: Diff) -> list[list[str]]:
    return [["", "", "old", "new"], *side_by_side(*(check.to_dict() for check in diff.checks))]


def verdict(diff: Diff) -> str:
    changed = "".join(f" {found.message}" for found in diff.program_changes if found.severity != "note")
    if diff.same and changed:
        return f"The inputs are the same, but the two decks' programs run them differently.{changed}"
    if diff.same:
        return "The decks are the same."
    count = f"{len(diff.changes)} input{' differs' if len(diff.changes) == 1 else 's differ'}."
    return count + (f" The floater is scaled by λ = {diff.scale:g}." if diff.scale else "") + changed


def markdown_table(rows: Sequence[Sequence[str]]) -> str:
    def cell(text: str) -> str:
        return "".join(f"\\{letter}" if letter in "\\|<>*`[]" else letter for letter in text)

    lines = ["| " + " | ".join(map(cell, row)) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def markdown(diff: Diff) -> str:
    parts = [verdict(diff)]
    if not diff.same:
        parts += ["## Consequences", markdown_table(consequence_rows(diff))]
    for title, changes in sections(diff):
        parts += [f"## {title}", markdown_table([HEADING, *change_rows(changes)])]
    return "\n\n".join(parts)
