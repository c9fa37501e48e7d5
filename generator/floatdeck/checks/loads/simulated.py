"""What `results` returns: the type of `loads`, filled from simulations, with the tables that only those give."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field, fields
from typing import Any

from floatdeck.checks.loads.result import FORMAT_VERSION, Loads

Row = dict[str, Any]


@dataclass(frozen=True)
class Results(Loads):
    """OpenFAST's results. The attributes are the keys of `floatdeck results --json`; see docs/results.md.

    Of single files there are only `runs` and `findings`, and `predicted` is None.

    Example:
        >>> import pathlib
        >>> _ = pathlib.Path("a.out").write_text("Time Load\\n(s) (kN)\\n0 0\\n0.5 2\\n1 0\\n")
        >>> floatdeck.results("a.out").runs[0]["channels"]["Load"]["del"]["4"]
        2.0
    """

    runs: list[Row] = field(default_factory=list)
    predicted: Loads | None = None
    dlcs: list[Row] = field(default_factory=list)
    lifetime_dels: dict[str, Row] = field(default_factory=dict)
    lines: list[Row] = field(default_factory=list)
    tower_base: list[Row] = field(default_factory=list)
    energy: Row = field(default_factory=dict)
    limits: list[Row] = field(default_factory=list)

    def compact(self) -> dict[str, Any]:
        """As `to_dict`, but with each run's channels still in their array."""
        keys = [one.name for one in fields(self)] if self.predicted else ["runs", "findings"]
        values = {key: getattr(self, key) for key in keys}
        values["findings"] = [asdict(found) for found in self.findings]
        if self.predicted:
            values["predicted"] = self.predicted.to_dict()
        return {"format_version": FORMAT_VERSION, **values}

    def to_dict(self) -> dict[str, Any]:
        """The plain values that `floatdeck results --json` prints."""
        runs = [{**run, "channels": run["channels"].to_dict()} for run in self.runs]
        return {**self.compact(), "runs": runs}
