"""The tables of `results`, for people and for CSV. Each has its heading first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from floatdeck.checks.loads.result import ALONG_WIND, SHOWN, shown_quantities

Row = Mapping[str, Any]
Table = list[list[str]]
COMPARED = (
    "offset_m",
    "heave_m",
    "tilt_deg",
    "rotor_speed_rpm",
    "nacelle_acceleration_along_wind_m_s2",
    "tower_moment_along_wind_nm",
    "line_tension_n",
)
_MOST_LOAD_CASES = 40


def number(value: float | None, factor: float = 1.0) -> str:
    """To three or four digits."""
    if value is None:
        return "-"
    value *= factor
    if abs(value) >= 1e7:
        return f"{value:.3g}"
    return f"{value:,.0f}" if abs(value) >= 999.95 else f"{value:.4g}"


def _with_scatter(value: float | None, scatter: float | None, factor: float = 1.0) -> str:
    spread = (
        f" ± {number(float(f'{scatter * factor:.2g}'))}" if value is not None and scatter is not None else ""
    )
    return number(value, factor) + spread


def _ratio(predicted: float | None, simulated: float | None) -> str:
    return f"{predicted / simulated:.2f}" if predicted is not None and simulated else "-"


def channel_rows(channels: Mapping[str, Row]) -> Table:
    rows = (
        [
            name,
            one["unit"],
            *map(number, (one["mean"], one["std"], one["min"], one["max"], *one["del"].values())),
        ]
        for name, one in channels.items()
    )
    return [["channel", "", "mean", "σ", "least", "greatest", "DEL m=3", "m=4", "m=10"], *rows]


def dlc_title(dlc: Row) -> str:
    name = f"DLC {dlc['dlc']}, load factor {dlc['load_factor']:g}" if dlc["dlc"] else "Conditions of no DLC"
    lacking = f"; {dlc['runs_lacking']} more cannot be used" * bool(dlc["runs_lacking"])
    return f"{name}: {dlc['runs']} run{'s' * (dlc['runs'] != 1)}{lacking}"


def dlc_rows(dlc: Row) -> Table:
    """Each quantity at its extreme of greater magnitude."""
    rows = [["extreme", "", "simulated", "factored", "predicted", "ratio", "governing run"]]
    extremes = dlc["extremes"]
    along_x = all(
        extremes.get(one, {}).get("max") == extremes.get(twin, {}).get("max")
        for one, twin in ALONG_WIND.items()
    )
    for quantity in shown_quantities(along_x):
        label, unit, factor, _ = SHOWN[quantity]
        if found := extremes.get(quantity):
            is_greatest = abs(found["max"]) >= abs(found["min"]) and quantity != "least_line_tension_n"
            end = "max" if is_greatest else "min"
            rows.append(
                [
                    label,
                    unit,
                    _with_scatter(found[end], found[f"{end}_scatter"], factor),
                    number(found[f"{end}_design"], factor),
                    number(found[f"{end}_predicted"], factor),
                    _ratio(found[f"{end}_predicted"], found[end]) if abs(found[end]) > 1e-3 else "-",
                    found[f"{end}_run"],
                ]
            )
    return rows


def lifetime_rows(results: Row) -> Table:
    def row(
        label: str, unit: str, value: float | None, share: float | None, predicted: float | None
    ) -> list[str]:
        scatter = None if value is None or share is None else share * value
        return [label, unit, _with_scatter(value, scatter), number(predicted), _ratio(predicted, value)]

    rows = [["over the life", "", "simulated", "predicted", "ratio"]]
    for line in results["lines"]:
        figures = line["life_years"], line["scatter_share"], line["predicted_life_years"]
        rows.append(row(f"Life of line {line['line']} ({line['type']})", "years", *figures))
    if sides := results["tower_base"]:
        worst = max(sides, key=lambda side: side["equivalent_moment_nm"] or 0.0)
        moments = (
            worst[key] and worst[key] / 1e6
            for key in ("equivalent_moment_nm", "predicted_equivalent_moment_nm")
        )
        simulated, predicted = moments
        label = f"Tower-base DEL at {worst['side_deg']}° (1 Hz, m = 4)"
        rows.append(row(label, "MN m", simulated, worst["scatter_share"], predicted))
        energy = results["energy"]
        figures = energy["annual_mwh"], energy["scatter_share"], energy["predicted_annual_mwh"]
        rows.append(row("Annual energy, without losses", "MWh", *figures))
    return rows


def deviation_rows(conditions: Sequence[Row]) -> Table:
    """Predicted over simulated σ, with the standard error of the seeds' mean."""

    def cell(one: Row, quantity: str) -> str:
        simulated, scatter = one[quantity]["std"], one["scatter"][quantity]["std"]
        predicted = one["predicted"][quantity]["std"]
        if not predicted or not simulated:
            return "-"
        error = (
            f" ± {predicted * scatter / simulated**2 / one['seeds'] ** 0.5:.2f}"
            if scatter is not None
            else ""
        )
        return _ratio(predicted, simulated) + error

    sound = [one for one in conditions if one["seeds"]]
    rows = (
        [one["name"], str(one["seeds"]), *(cell(one, key) for key in COMPARED)]
        for one in sound[:_MOST_LOAD_CASES]
    )
    more = [[f"and {len(sound) - _MOST_LOAD_CASES} more", *[""] * 8]] * (len(sound) > _MOST_LOAD_CASES)
    return [
        ["load case", "seeds", "offset", "heave", "pitch", "speed", "nacelle", "tower", "tension"],
        *rows,
        *more,
    ]


def utilisation_rows(limits: Sequence[Row]) -> Table:
    rows = (
        [
            one["name"],
            one["unit"],
            number(one["limit"]),
            number(one["simulated_value"]),
            *("-" if share is None else f"{share:.0%}" for share in (one["simulated_share"], one["share"])),
            one["simulated_condition"] or "",
        ]
        for one in limits
    )
    return [["limit", "", "limit", "simulated", "utilisation", "as designed", "governed by"], *rows]


def titled_tables(results: Row) -> Iterator[tuple[str, Table]]:
    """Those of a folder of load cases that have rows."""
    tables = [
        *((dlc_title(dlc), dlc_rows(dlc)) for dlc in results["dlcs"]),
        ("Fatigue and energy", lifetime_rows(results)),
        ("The design's limits", utilisation_rows(results["limits"])),
        (
            "Predicted over simulated σ, ± the standard error of the seeds' mean",
            deviation_rows(results["conditions"]),
        ),
    ]
    return ((title, rows) for title, rows in tables if len(rows) > 1)


def _flat(row: Row, prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in row.items():
        flat |= _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
    return flat


def _csv_rows(rows: Iterable[Row]) -> Iterator[list[Any]]:
    """The first row has all the columns."""
    keys: list[str] = []
    for row in map(_flat, rows):
        if not keys:
            keys = list(row)
            yield list(keys)
        yield [row.get(key) for key in keys]


def csv_tables(results: Row) -> dict[str, Iterator[list[Any]]]:
    """Every figure, by the name of its file."""
    channels = (
        {"file": run["file"], "channel": name, **entry}
        for run in results["runs"]
        for name, entry in run["channels"].to_dict().items()
    )
    tables: dict[str, Iterable[Row]] = {"channels": channels}
    if "predicted" in results:
        tables |= {
            "runs": [
                {key: value for key, value in run.items() if key != "channels"} for run in results["runs"]
            ],
            "load-cases": results["conditions"],
            "extremes": [
                {"dlc": dlc["dlc"], "load_factor": dlc["load_factor"], "of": name, "unit": "", **found}
                for dlc in results["dlcs"]
                for name, found in {**dlc["extremes"], **dlc["channels"]}.items()
            ],
            "lifetime-dels": [{"channel": name, **entry} for name, entry in results["lifetime_dels"].items()],
            "lines": results["lines"],
            "tower-base": results["tower_base"],
            "energy": [results["energy"]],
            "site-extremes": [{"of": name, **found} for name, found in results["extremes"].items()],
            "fatigue": [results["fatigue"]],
            "hull-strength": results["hull_strength"] or (),
            "limits": results["limits"],
        }
    return {f"{name}.csv": _csv_rows(rows) for name, rows in tables.items() if rows}
