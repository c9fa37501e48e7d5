"""The ranges and choices that OpenFAST demands, as the templates state them in `allow=`.

A template gives clauses joined by `;`. Each is `TEST`, then perhaps `if CONDITION`, then perhaps `as CODE`:

    > 0 if WindType = 1        [1, TwrNodes] as output-node        0|1|2; 0 if OpenFAST.Linearize

A test is a comparison, an interval, choices joined by `|`, or one of the words of `_WORDED`. A bound is a number
or an input, and an input of another file is named `Kind.Key`. A condition joins terms with `and` and `or`; a term
is `Key`, `not Key`, or `Key` and a test, where `=` leads choices. `version` may stand for a key. A table gives its
clauses by column, with wildcards. Only the first clause that a value breaks is reported.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from floatdeck.formats.syntax.layout import Field, layout
from floatdeck.formats.syntax.text import to_number
from floatdeck.model.findings import Finding, error
from floatdeck.model.values import DEFAULT, Inputs, Row, is_number

OUT_OF_RANGE, INVALID_CHOICE, TOO_FEW_VALUES = "out-of-range", "invalid-choice", "too-few-values"
_COMPARISONS: dict[str, tuple[Callable[[Any, Any], Any], str]] = {
    ">": (operator.gt, "above"),
    ">=": (operator.ge, "at least"),
    "<": (operator.lt, "below"),
    "<=": (operator.le, "at most"),
}
_INTERVAL = re.compile(r"([\[(])(\S+), (\S+)([\])])")
_FORMAT = re.compile(r"[^FEGD]*(?:F|E[SN]?|D|G)\s*\d+(?:\.\d+(?:E\d+)?|(?<=G0)).*", re.IGNORECASE)
_NEAR = 1e-9


def _first(flags: Iterator[bool], start: int = 0) -> int | None:
    return next((n for n, flag in enumerate(flags, start) if flag), None)


def _off_the_span(values: Sequence[Any]) -> int | None:
    if abs(values[0]) > _NEAR:
        return 0
    unordered = _first((b <= a for a, b in pairwise(values)), 1)
    return unordered or (len(values) - 1 if len(values) > 1 and abs(values[-1] - 1) > _NEAR else None)


# What each word demands, and how to find the first of the values that breaks it.
_WORDED: dict[str, tuple[str, Callable[[Sequence[Any]], int | None]]] = {
    "rising": ("rise from each value to the next", lambda v: _first((b <= a for a, b in pairwise(v)), 1)),
    "falling": ("fall from each row to the next", lambda v: _first((b >= a for a, b in pairwise(v)), 1)),
    "unique": ("differ in every row", lambda v: _first(a in v[:n] for n, a in enumerate(v))),
    "numbered": ("count the rows from 1 in order", lambda v: _first(a != n for n, a in enumerate(v, 1))),
    "starts at 0": ("start at 0", lambda v: 0 if abs(v[0]) > _NEAR else None),
    "spans 0 to 1": ("rise strictly from 0 in the first row to 1 in the last", _off_the_span),
    "even": ("be even", lambda v: _first(a % 2 != 0 for a in v)),
    "whole": ("be written as an integer", lambda v: _first(isinstance(a, float) for a in v)),
    "seed": (
        "be an integer or the word RANLUX",
        lambda v: _first(type(a) is not int and str(a).upper() != "RANLUX" for a in v),
    ),
    "stated": ("be a number", lambda v: _first(a == DEFAULT for a in v)),
    "format": (
        "be a Fortran format for real numbers, such as ES10.3E2",
        lambda v: _first(not _FORMAT.fullmatch(a) for a in v),
    ),
}


class _Clause(NamedTuple):
    test: str
    condition: tuple[tuple[str, ...], ...]  # alternatives, each of terms that must all hold
    code: str


@cache
def _clauses(spelling: str) -> tuple[_Clause, ...]:
    found = []
    for clause in filter(None, spelling.split("; ")):
        clause, _, code = clause.partition(" as ")
        test, _, condition = clause.partition(" if ")
        terms = tuple(tuple(part.split(" and ")) if part else () for part in condition.split(" or "))
        found.append(_Clause(test, terms, code))
    return tuple(found)


@cache
def _bounds(test: str) -> tuple[tuple[str, str], ...]:
    """The comparisons that a test consists of; none if it lists choices."""
    if interval := _INTERVAL.fullmatch(test):
        opening, low, high, closing = interval.groups()
        return ((">=" if opening == "[" else ">", low), ("<=" if closing == "]" else "<", high))
    sign, _, bound = test.partition(" ")
    return ((sign, bound),) if sign in _COMPARISONS else ()


def shown(value: object) -> str:
    return f"{value:.10g}" if is_number(value) else str(value)


def in_words(words: Sequence[str], conjunction: str = "and") -> str:
    return f" {conjunction} ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _is_among(value: object, choices: str) -> bool:
    word = shown(value).upper()
    return any(fnmatchcase(word, choice) for choice in choices.upper().split("|"))


@cache
def _tables_by_count(kind: str) -> dict[str, str]:
    return {key: field.counts for key, field in layout(kind).items() if field.counts}


@dataclass(frozen=True)
class _Scope:
    """Where the names in a clause are looked up."""

    inputs: Inputs
    version: str
    others: Mapping[str, Inputs]
    row: Row | None = None

    def value(self, name: str) -> Any:
        if name == "version":
            return float(self.version)
        if self.row and name in self.row.cells:
            return self.row[name]
        kind, _, key = name.rpartition(".")
        owner = self.others.get(kind) if kind else self.inputs
        if owner is None:
            return None
        counted = _tables_by_count(owner.kind).get(key)
        return len(owner[counted]) if counted and counted in owner else owner.get(key)

    def bound(self, word: str) -> Any:
        return self.value(word) if word[0].isalpha() else to_number(word)

    def passes(self, value: Any, test: str) -> bool:
        if bounds := _bounds(test):
            limits = ((sign, self.bound(word)) for sign, word in bounds)
            return not is_number(value) or all(
                _COMPARISONS[sign][0](value, limit) for sign, limit in limits if is_number(limit)
            )
        sign, _, choices = test.rpartition(" ")
        return _is_among(value, choices) != (sign == "!=")

    def holds(self, term: str) -> bool:
        name, _, test = term.removeprefix("not ").partition(" ")
        value = self.value(name)
        if term.startswith("not "):
            return not value
        return value is not None and (self.passes(value, test) if test else bool(value))

    def demand(self, test: str) -> str:
        """The words that complete "it must"."""
        if test in _WORDED:
            return _WORDED[test][0]
        if bounds := _bounds(test):
            return "be " + " and ".join(
                f"{_COMPARISONS[sign][1]} {self._named(word)}" for sign, word in bounds
            )
        sign, _, choices = test.rpartition(" ")
        return ("not be " if sign else "be ") + in_words(choices.replace("*", "#").split("|"), "or")

    def _named(self, word: str) -> str:
        return f"{word.rpartition('.')[2]} ({shown(self.value(word))})" if word[0].isalpha() else word

    def reason(self, terms: Sequence[str], own: str) -> str:
        names = dict.fromkeys(term.removeprefix("not ").split()[0] for term in terms)
        facts = [
            f"{name.rpartition('.')[2]} is {shown(self.value(name))}"
            for name in names
            if name not in ("version", own)
        ]
        return f" while {in_words(facts)}" if facts else ""

    def breach(self, name: str, spelling: str, values: Sequence[Any]) -> tuple[int, str, str] | None:
        """Which of the values first breaks a clause, with the code and message of its finding."""
        for test, condition, code in _clauses(spelling) if values else ():
            terms = next((one for one in condition if all(map(self.holds, one))), None)
            if terms is None:
                continue
            if test in _WORDED:
                at = _WORDED[test][1](values)
            else:
                at = _first(value != DEFAULT and not self.passes(value, test) for value in values)
            if at is not None:
                is_choice = test not in _WORDED and not _bounds(test)
                value = values[at] if test in _WORDED else shown(values[at])
                message = (
                    f"{name} {'is' if len(values) == 1 else 'has the value'} {value}, but it must"
                    f" {self.demand(test)}{self.reason(terms, name)}. Otherwise OpenFAST {self.version} stops."
                )
                return at, code or (INVALID_CHOICE if is_choice else OUT_OF_RANGE), message
        return None


def _of_table(scope: _Scope, field: Field, allow: Mapping[str, str]) -> Iterator[Finding]:
    """One finding a column, at the first row that is at fault."""
    rows = scope.inputs.table(field.key).rows
    for column in field.columns if rows else ():
        name = column.name
        if name not in rows[0].cells or not column.exists_in(float(scope.version)):
            continue
        for spelling in (s for names, s in allow.items() if any(fnmatchcase(name, n) for n in names.split())):
            terms = (t for clause in _clauses(spelling) for one in clause.condition for t in one)
            if column.counter or any(term.split()[0] in rows[0].cells for term in terms):
                for row in rows:
                    cells = row[name] if column.counter else [row[name]]
                    if found := _Scope(scope.inputs, scope.version, scope.others, row).breach(
                        name, spelling, cells
                    ):
                        yield error(*found[1:], row.origin)
                        break
            elif found := scope.breach(name, spelling, [row.cells.get(name) for row in rows]):
                yield error(*found[1:], rows[found[0]].origin)


def _of_line(scope: _Scope, field: Field, allow: str) -> Iterator[Finding]:
    value, origin = scope.value(field.key), scope.inputs.origin(field.key)
    if value is None or field.blade > (scope.value("ElastoDyn.NumBl") or 3):
        return
    values, label = value if isinstance(value, tuple) else (value,), field.labels[scope.version]
    if field.when:
        counter = field.length or field.when
        count = max(scope.value(counter), 0) if scope.value(field.when) else 0
        if len(values) < count:
            message = (
                f"{counter} is {count}, but {label} lists only {len(values)}. OpenFAST stops when it reads"
                " the line; add values or lower the count."
            )
            yield error(TOO_FEW_VALUES, message, origin)
        values = values[:count]
    if found := scope.breach(label, allow, values):
        yield error(*found[1:], origin)


@cache
def _foreign_names(kind: str) -> tuple[str, ...]:
    spellings = " ".join(str(field.limits) for field in layout(kind).values())
    return tuple(sorted({"ElastoDyn.NumBl", *re.findall(r"[A-Z]\w+\.[A-Za-z]\w*(?:\(\d\))?", spellings)}))


def foreign_values(inputs: Inputs, version: str, others: Mapping[str, Inputs]) -> tuple[Any, ...]:
    """All that the limits of one file read from the others."""
    return tuple(map(_Scope(inputs, version, others).value, _foreign_names(inputs.kind)))


def breaches(
    inputs: Inputs, version: str, others: Mapping[str, Inputs], keys: Collection[str] | None = None
) -> Iterator[Finding]:
    """An error for each of the inputs, or of `keys`, that `version` refuses. `others` holds files by kind."""
    scope = _Scope(inputs, version, others)
    for key, field in layout(inputs.kind).items():
        if version not in field.labels or (keys is not None and key not in keys):
            continue
        allow = field.limits[version]
        if not isinstance(allow, str):
            yield from _of_table(scope, field, allow)
        elif allow or field.when:
            yield from _of_line(scope, field, allow)
