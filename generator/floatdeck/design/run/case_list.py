"""The load cases that a site and a choice of DLCs call for."""

from __future__ import annotations

import itertools
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from floatdeck.errors import InputError, raise_all
from floatdeck.model.load_cases import DLCS, Dlc, LoadCase, dlc_of
from floatdeck.model.metocean import Condition, Metocean, signed
from floatdeck.physics.metocean.turbulence_models import extreme_turbulence

_ALIGNED = 15.0  # deg
_NEEDS = {
    "1.2": "normal conditions, which are those with a probability",
    "1.6": "a severe sea, which is an operating condition without a probability",
    "6.1": "a 50-year storm, which is a parked condition without a probability",
    "6.3": "a 1-year storm, which is a condition with `dlc: 6.3`",
}


@dataclass(frozen=True)
class Selection:
    """Without DLCs, each condition is one load case as it stands."""

    dlcs: Sequence[str] = ()
    headings: Sequence[float] = ()  # deg, for each condition that has none
    misalignments: Sequence[float] = ()  # deg, by which the waves are turned; by default each DLC's own


def _identity(site: Metocean, condition: Condition) -> str:
    """A row's number changes when another is inserted, so a row without a name goes by its values."""
    if condition.name not in site.reading.unnamed:
        return condition.name
    values = json.dumps(
        condition.model_dump(exclude={"name", "probability"}, exclude_defaults=True), sort_keys=True
    )
    sea = f"U{condition.wind_speed_m_s:g} Hs{condition.wave_height_m:g} Tp{condition.wave_period_s:g}"
    return f"{sea} {zlib.crc32(values.encode()):08x}"


def _misaligned(condition: Condition, angle: float) -> Condition:
    wind, waves, _ = condition.headings
    return condition.model_copy(update={"wind_heading_deg": wind, "wave_heading_deg": signed(waves + angle)})


def _variants(
    site: Metocean, source: Condition, name: str | None, dlc: Dlc, selection: Selection, operating: bool
) -> Iterator[LoadCase]:
    headings = selection.headings if selection.headings and not source.has_heading else (0.0,)
    aligned = abs(signed(source.headings[0] - source.headings[1])) < _ALIGNED
    angles = (
        (selection.misalignments or (dlc.misalignments if aligned else ())) if source.wave_height_m else ()
    )
    for heading, angle, yaw_error in itertools.product(headings, angles or (0.0,), dlc.yaw_errors):
        condition = source.toward(heading) if heading else source
        condition = _misaligned(condition, angle) if angle else condition
        counts = source.probability is not None and name in ("1.2", None)
        share = (source.probability or 0.0) / len(headings) / max(len(angles), 1) if counts else None
        condition = condition.model_copy(update={"probability": share})
        if dlc.extreme_turbulence and site.turbine_class:
            intensity = extreme_turbulence(source.wind_speed_m_s, site.turbine_class)
            condition = condition.model_copy(update={"turbulence": round(intensity, 5)})
        turns = (("toward", heading % 360), ("wave", angle), ("yaw", yaw_error))
        variant = " ".join(f"{word}{value:g}".replace("-", "m") for word, value in turns if value)
        idling = bool(selection.dlcs and source.wind_speed_m_s and not operating)
        yield LoadCase(
            source, condition, _identity(site, source), variant, name, idling, yaw_error, dlc.broken_line
        )


def _refusal(site: Metocean, name: str, sources: Sequence[Condition]) -> str | None:
    dlc = DLCS[name]
    if not sources:
        return f"DLC {name} needs {_NEEDS[dlc.sea]}, and the site has none that suits; add it from your design basis"
    if dlc.extreme_turbulence and not site.turbine_class:
        return f"DLC {name} needs the turbine's class for its extreme turbulence; give the site a `turbine_class`"
    return None


def load_cases(
    site: Metocean, selection: Selection, is_operating: Callable[[Condition], bool]
) -> list[LoadCase]:
    """A DLC that the site lacks data for is refused."""
    states = [(one, operating := is_operating(one), dlc_of(one, operating)) for one in site.conditions]
    if not selection.dlcs:
        return [
            case
            for one, operating, sea in states
            for case in _variants(site, one, sea, Dlc(sea or "", 1.0), selection, operating)
        ]
    cases, faults = list[LoadCase](), []
    for name in selection.dlcs:
        dlc = DLCS[name]
        # Fatigue takes the whole life, with the hours in which the rotor idles.
        suited = [
            (one, operating)
            for one, operating, sea in states
            if sea == dlc.sea and (name == "1.2" or operating != dlc.idling)
        ]
        if refusal := _refusal(site, name, [one for one, _ in suited]):
            faults.append(InputError(refusal, key="--dlc"))
        for one, operating in suited:
            cases += _variants(site, one, name, dlc, selection, operating)
    raise_all(faults)
    return cases
