"""Write the parts of docs/ that come from the code: the keys of a case, its schema, and the scaling table.

python scripts/update_docs.py
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from pathlib import Path

from pydantic.fields import FieldInfo

from floatdeck.design.doubts.ranges import RANGES
from floatdeck.model.case import Case, all_keys
from floatdeck.model.dimensions.floater import DIMENSIONS, Dimension
from floatdeck.model.dimensions.turbine import TURBINE_DIMENSIONS, Law

DOCS = Path(__file__).resolve().parent.parent / "docs"
MARK = "<!-- scripts/update_docs.py writes all that follows -->\n"


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    is_empty = field.default is None or field.default_factory
    return "" if is_empty else f"`{json.dumps(field.default).replace(chr(34), '')}`"


def _choices(field: FieldInfo) -> str:
    words = re.findall(r"'([\w. -]+)'(?=[,\]])", str(field.annotation))
    return (
        f" One of {', '.join(f'`{word}`' for word in words)}." if "Literal['" in str(field.annotation) else ""
    )


def _range(key: str) -> str:
    return f"{RANGES[key].low:,.10g} to {RANGES[key].high:,.10g}" if key in RANGES else ""


def case_keys() -> Iterator[str]:
    sections: dict[str, list[str]] = {}
    for key, field in all_keys().items():
        section, _, name = key.rpartition(".")
        if field.description:
            row = f"| `{name}` | {_default(field)} | {field.description}{_choices(field)} | {_range(key)} |"
            sections.setdefault(section, []).append(row)
    for section, rows in sections.items():
        yield from ("", f"### `{section}`" if section else "### At the top", "")
        yield from ("| key | default | meaning | plausible |", "|---|---|---|---|", *rows)


def _power(dimension: Dimension) -> str:
    if isinstance(dimension.power, str):
        return dimension.power
    rises = ((dimension.per_moment, "in a moment's row"), (dimension.per_rotation, "in a rotation's column"))
    return ", ".join([f"{dimension.power:g}", *(f"+{rise} {where}" for rise, where in rises if rise)])


def scaling_table() -> Iterator[str]:
    for kind, entries in DIMENSIONS.items():
        yield from ("", f"### {kind}", "", "| inputs | unit | power of λ |", "|---|---|---|")
        for names, dimension in entries.items():
            yield f"| {' '.join(f'`{name}`' for name in names.split())} | {dimension.unit} | {_power(dimension)} |"


def _law(law: Law) -> str:
    if law.parts:
        return "; ".join(map(_law, law.parts))
    if law.in_use:
        return "has no law; kept, and named where it is in use"
    return " × ".join(name + f"^{power:g}" * (power != 1) for name, power in law.powers.items()) or "1"


def turbine_table() -> Iterator[str]:
    yield from ("", "## Scaling a turbine", "")
    yield "Under `rating`, each input is multiplied by a product of ratios, new over old, which"
    yield "[the method](methods.md#scaling-a-turbine-rating) gives. Switches, angles and the times of events stay."
    yield from ("", "| file | inputs | unit | multiplied by |", "|---|---|---|---|")
    for kind, entries in TURBINE_DIMENSIONS.items():
        for names, law in entries.items():
            if law.powers or law.parts or law.in_use:
                yield f"| {kind} | {' '.join(f'`{name}`' for name in names.split())} | {law.unit} | {_law(law)} |"


def generated() -> dict[Path, str]:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **Case.model_json_schema()}
    texts = {
        DOCS / "case.schema.json": json.dumps(schema, indent=1, ensure_ascii=False, sort_keys=True) + "\n"
    }
    for name, lines in (("case.md", case_keys()), ("conventions.md", (*scaling_table(), *turbine_table()))):
        written = (DOCS / name).read_text(encoding="utf-8").split(MARK)[0]
        texts[DOCS / name] = written + MARK + "\n".join(lines) + "\n"
    return texts


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8")
