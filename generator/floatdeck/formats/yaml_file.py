"""YAML as people type it: the numbers of YAML 1.2, the line of every key, and faults in plain words."""

from __future__ import annotations

import logging
import os
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.model.typed.spelling import Lines, dotted

_MOST_BYTES = text.MEGABYTE
_MOST_VALUES = 100_000
_MOST_LEVELS = 40
_UNTAGGED = "?"
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_NOT_FINITE = re.compile(r"[-+]?\.(inf|nan)", re.IGNORECASE)
# YAML 1.1's 1_000 and 0b101 can mean nothing else, and stay. Its octal 0100 and sexagesimal 1:30 do not.
_WHOLE = re.compile(r"[-+]?[0-9][0-9_]{0,300}")
_BASED = re.compile(r"[-+]?0(x[0-9a-fA-F]{1,200}|o[0-7]{1,200}|b[01]{1,200})")
_REAL = re.compile(r"[-+]?([0-9][0-9_]*(\.[0-9_]*)?|\.[0-9][0-9_]*)([eE][-+]?[0-9]+)?")
_TYPES = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null")}
_QUOTE = "put the value in single quotes"
_UNCLOSED = "a {} that opens here is not closed, or a comma is missing in it"
_OUT_OF_LINE = "this line does not line up with those above; indent the keys of one section alike"
_BACKSLASH = "between double quotes a backslash starts an escape; write a path with /, or in single quotes"
# What PyYAML says, and what the person should hear.
_CAUSES = (
    ("escape", _BACKSLASH),
    ("quoted scalar", "a quotation mark that opens here is not closed"),
    ("flow sequence", _UNCLOSED.format("[")),
    ("flow mapping", _UNCLOSED.format("{")),
    ("flow node", "a value is missing between commas, or a bracket is not closed"),
    (r"'\t'", "this file indents with both tabs and spaces; use spaces alone"),
    ("cannot start any token", f"a value cannot start with @, ` or %; {_QUOTE}"),
    ("simple key", "this line is not `key: value`; it needs a colon, and a space after it"),
    ("undefined alias", f"a value that starts with * repeats one marked with &, and none is; {_QUOTE}"),
    ("duplicate anchor", "two values are marked with the same &name; rename one"),
    ("an alias", f"a value cannot start with *; {_QUOTE}"),
    ("an anchor", f"a value cannot start with &; {_QUOTE}"),
    ("tag", f"a value cannot start with !; start a remark with #, or {_QUOTE}"),
    ("block scalar", f"a value cannot start with > or |; {_QUOTE}"),
    ("sequence entries", "a list with dashes starts on the line below its key"),
)


class _Untyped(yaml.SafeLoader):
    """Leaves the type of a value open, where PyYAML would settle it by the rules of YAML 1.1."""

    def resolve(self, kind: Any, value: Any, implicit: Any) -> str:
        return _UNTAGGED


def _plain(word: str) -> Any:
    if word.lower() in _WORDS:
        return _WORDS[word.lower()]
    if _WHOLE.fullmatch(word):
        return int(word.replace("_", ""))
    if _BASED.fullmatch(word):
        return int(word, 0)
    if _REAL.fullmatch(word):
        return float(word.replace("_", ""))
    return float(word.replace(".", "")) if _NOT_FINITE.fullmatch(word) else word


def _split_at_comma(first: yaml.Node, second: yaml.Node) -> bool:
    """Whether two entries between brackets read as one number with a decimal comma."""
    touching = second.start_mark.index == first.end_mark.index + 1
    words = (first.value, second.value)
    return touching and all(isinstance(word, str) and _WHOLE.fullmatch(word) for word in words)


def _comma_message(word: str) -> str:
    return f"{word} seems to have a decimal comma; write a point, and no mark between thousands"


class _Reader:
    def __init__(self, path: Path, what: str, guessed_encoding: bool) -> None:
        self.file, self.what, self.guessed_encoding = str(path), what, guessed_encoding
        self.lines, self.count = Lines(), 0

    def fault(self, message: str, node: yaml.Node, key: str) -> InputError:
        return InputError(message, self.file, node.start_mark.line + 1, key[:200])

    def warn(self, message: str, node: yaml.Node, key: str) -> None:
        logging.getLogger("floatdeck").warning("%s", self.fault(message, node, key))

    def value(self, node: yaml.Node, key: str, level: int) -> Any:
        self.count += 1
        if self.count > _MOST_VALUES or level > _MOST_LEVELS:
            size = f"{_MOST_VALUES:,} values, or {_MOST_LEVELS} levels"
            raise InputError(f"the {self.what} expands to more than {size}", self.file)
        if node.tag not in (_UNTAGGED, *_TYPES) and not re.search(r":(str|map|seq)$", node.tag):
            raise self.fault(f"a value cannot start with !; start a remark with #, or {_QUOTE}", node, key)
        if isinstance(node, yaml.MappingNode):
            return self.mapping(node, key, level + 1)
        if isinstance(node, yaml.SequenceNode):
            return self.sequence(node, key, level + 1)
        assert isinstance(node, yaml.ScalarNode)
        return self.scalar(node, key)

    def scalar(self, node: yaml.ScalarNode, key: str) -> Any:
        word: str = node.value
        if self.guessed_encoding and not word.isascii():
            message = f"the file is not UTF-8, so this was read as Western European text: {word[:60]}"
            self.warn(f"{message}. If that is garbled, save the file as UTF-8.", node, key)
        if node.tag not in _TYPES and (node.style or node.tag != _UNTAGGED):
            return word
        self.lines.spelled[key] = word
        return _plain(word)

    def sequence(self, node: yaml.SequenceNode, key: str, level: int) -> list[Any]:
        pairs = list(pairwise(node.value)) if node.flow_style else []
        split = [pair for pair in pairs if _split_at_comma(*pair)]
        if split and any(b.start_mark.index > a.end_mark.index + 1 for a, b in pairs):
            first, second = (one.value for one in split[0])
            self.warn(f"{first},{second} is read as two values; a decimal needs a point.", node, key)
        values = []
        for index, item in enumerate(node.value):
            self.lines[dotted(key, index)] = item.start_mark.line + 1
            values.append(self.value(item, dotted(key, index), level))
        return values

    def mapping(self, node: yaml.MappingNode, prefix: str, level: int) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, value in node.value:
            if name.value == "<<":  # a merge: the mapping's own keys come first, then the earliest source's
                for source in reversed(value.value) if isinstance(value, yaml.SequenceNode) else [value]:
                    if not isinstance(merged := self.value(source, prefix, level), dict):
                        raise self.fault("<< takes a section that is marked with &name", name, prefix)
                    values |= merged
        for (name, value), (following, _) in pairwise(node.value if node.flow_style else ()):
            if _split_at_comma(value, following):
                message = _comma_message(f"{value.value},{following.value}")
                raise self.fault(message, value, dotted(prefix, name.value))
        seen = set()
        for name, value in node.value:
            if not isinstance(name, yaml.ScalarNode):
                raise self.fault("a key is one word, and this is a list or a section", name, prefix)
            key = dotted(prefix, name.value)
            if key in seen:
                raise self.fault("this key appears twice; remove one", name, key)
            seen.add(key)
            if name.value != "<<":
                self.lines[key] = name.start_mark.line + 1
                values[name.value] = self.value(value, key, level)
        return values


def _without_tabs(content: str) -> str:
    """Tabs as spaces. Those that indent stay where spaces indent too, since their width is then unknown."""
    content = re.sub(r"(?m)^[ \t]+(?=#|$)", "", content)
    if not re.search(r"(?m)^\t* ", content):
        content = re.sub(r"(?m)^\t+", lambda tabs: "  " * len(tabs[0]), content)
    return re.sub(r"(?m)\S.*", lambda line: line[0].replace("\t", " "), content)


def _syntax_fault(problem: yaml.MarkedYAMLError, content: str, file: str) -> InputError:
    said, rows = f"{problem.context} {problem.problem}", content.split("\n")
    mark = problem.problem_mark
    if re.search("quoted scalar|flow [sm]|simple key", said) and "escape" not in said:
        mark = problem.context_mark or mark
    line = min(mark.line + 1, len(rows)) if mark else 1
    if rows[line - 1].lstrip().startswith("```"):
        return InputError("this is the fence of a Markdown code block; remove the lines with ```", file, line)
    for words, cause in _CAUSES:
        if words in said:
            return InputError(cause, file, line)
    for number, row in enumerate(rows[:line], 1):
        if re.match(r"\s*[\w.]+(:[^\s]|\s*=)", row):
            return InputError("a key needs a colon after it, and then a space: `key: value`", file, number)
    before = rows[line - 1][: mark.column if mark else 0]
    if "mapping values" in said and ": " in before:
        message = f"this line has a second colon; give each key a line of its own, or {_QUOTE}"
    elif "mapping values" in said:
        message = f"{_OUT_OF_LINE}, and see that the line above is `key: value`"
    elif before.strip():
        message = f"something follows the end of the value; start a remark with #, or {_QUOTE}"
    else:
        message = _OUT_OF_LINE
    return InputError(message, file, line)


def _documents(content: str, file: str) -> list[yaml.Node]:
    try:
        return [node for node in yaml.compose_all(content, _Untyped) if node.value != ""]
    except yaml.MarkedYAMLError as problem:
        if (spaced := _without_tabs(content)) != content:
            return _documents(spaced, file)
        raise _syntax_fault(problem, content, file) from None
    except yaml.reader.ReaderError as problem:
        message = "this line holds a character that is not text; is it a text file? Save it as UTF-8"
        raise InputError(message, file, content.count("\n", 0, problem.position) + 1) from None
    except (ValueError, OverflowError):  # an escape that names no character
        raise InputError(_BACKSLASH, file) from None
    except RecursionError:
        raise InputError(f"the values are nested more than {_MOST_LEVELS} levels deep", file) from None


def read_yaml(path: str | os.PathLike[str], what: str) -> tuple[dict[str, Any], Lines]:
    """The file's mapping, and the line of each dotted key. Lists count from 0: `conditions.2.wave_height_m`.

    `what` names the kind of file in messages, such as "case". Dates, and yes and no, stay text.
    """
    path = Path(path)
    data = text.read_bytes(path, _MOST_BYTES)
    content = text.decode(data)
    guessed = not text.is_unicode(data)
    try:
        documents = _documents(content, str(path))
    except InputError as fault:
        # In an Asian code page, half of a letter may look like a backslash or a bracket.
        if guessed and not content.split("\n")[(fault.line or 1) - 1].isascii():
            raise InputError(
                "this line cannot be read, and the file is not UTF-8; save it as that", str(path), fault.line
            ) from None
        raise
    if not documents:
        raise InputError(f"the file is empty, where a {what} is wanted", str(path), 1)
    if len(documents) > 1:
        message = f"a file holds one {what}, and a second starts here, after ---; remove that line"
        raise InputError(message, str(path), documents[1].start_mark.line + 1)
    if not isinstance(documents[0], yaml.MappingNode):
        message = f"a {what} is a mapping: lines of `key: value`, with a space after each colon"
        raise InputError(message, str(path), documents[0].start_mark.line + 1)
    reader = _Reader(path, what, guessed)
    return reader.value(documents[0], "", 0), reader.lines
