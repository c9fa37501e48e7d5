"""The design load cases (DLC) of IEC 61400-3-2 that floatdeck writes, and which conditions of a site feed each."""

from __future__ import annotations

import re
import zlib
from dataclasses import dataclass
from typing import NamedTuple

from floatdeck.model.metocean import Condition

_CUT_OUT = 25.0  # m/s; where no rotor is known
_LIGHT_WIND = 10.0  # m/s; a rotor that stands in less is under cut-in
_NAMED = re.compile(r"dlc[ _-]*(\d+)[._](\d)", re.IGNORECASE)
_RETURN_PERIOD = re.compile(r"(\d+)[ _-]*(years?|yrs?|y)(?![a-z])", re.IGNORECASE)
_SEVERE = re.compile(r"(?<![a-z])(sss|severe)(?![a-z])", re.IGNORECASE)
_SURVIVAL = re.compile(r"(?<![a-z])(slc|survival)(?![a-z])", re.IGNORECASE)


class Dlc(NamedTuple):
    sea: str  # the DLC whose conditions it takes
    load_factor: float
    idling: bool = False
    yaw_errors: tuple[float, ...] = (0.0,)  # deg
    misalignments: tuple[float, ...] = (0.0,)  # deg; where the site has wind and waves aligned
    extreme_turbulence: bool = False
    broken_line: bool = False


_MISALIGNED = (-30.0, 0.0, 30.0)
DLCS = {
    "1.1": Dlc("1.2", 1.25),
    "1.2": Dlc("1.2", 1.0),
    "1.3": Dlc("1.2", 1.35, extreme_turbulence=True),
    "1.6": Dlc("1.6", 1.35),
    "6.1": Dlc("6.1", 1.35, idling=True, yaw_errors=(-8.0, 8.0), misalignments=_MISALIGNED),
    "6.3": Dlc("6.3", 1.35, idling=True, yaw_errors=(-20.0, 20.0), misalignments=_MISALIGNED),
    "9.2": Dlc("1.2", 1.1, broken_line=True),
    "10.2": Dlc("6.1", 1.1, idling=True, broken_line=True),
}


def dlc_of(condition: Condition, operating: bool | None = None) -> str | None:
    """The DLC whose wind and sea the condition gives: 1.2, 1.6, 6.1 or 6.3. `operating` is the rotor's state."""
    if condition.dlc:
        return None if condition.dlc == "none" else condition.dlc
    if condition.probability is not None:
        return "1.2"
    if operating is None:
        operating = (
            condition.rotor == "operating" if condition.rotor else condition.wind_speed_m_s <= _CUT_OUT
        )
    if not condition.wind_speed_m_s or _SURVIVAL.search(condition.name):
        return None
    if found := _NAMED.search(condition.name):
        named = f"{found[1]}.{found[2]}"
        return named if named in ("6.1", "6.3") or (named == "1.6" and operating) else None
    if operating:
        return "1.6"
    if years := _RETURN_PERIOD.search(condition.name):
        return {"1": "6.3", "50": "6.1"}.get(years[1])
    only_idles = not condition.rotor and condition.wind_speed_m_s < _LIGHT_WIND
    return None if only_idles or (_SEVERE.search(condition.name) and not condition.rotor) else "6.1"


@dataclass(frozen=True)
class LoadCase:
    """One state of wind, sea and turbine, which each seed repeats."""

    source: Condition  # as the site has it
    condition: Condition  # with this case's headings, turbulence and share of the probability
    identity: str  # of the source, whatever else the site holds
    variant: str = ""  # tells the cases of one source and DLC apart
    dlc: str | None = None
    idling: bool = False  # a parked rotor is otherwise locked
    yaw_error: float = 0.0  # deg, anticlockwise from the nacelle to the wind
    broken_line: bool = False

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.dlc and f"DLC {self.dlc}", self.identity, self.variant)))

    def seed(self, kind: str, number: int) -> int:
        """Of the random numbers for "wave" or "wind". It depends on no other case."""
        own_sea = self.dlc is None or DLCS[self.dlc].sea == self.dlc
        key = self.identity if own_sea and not self.variant else self.name
        return zlib.crc32(f"{kind} {key} {number}".encode()) % 10**9 + 1

    @classmethod
    def plain(cls, condition: Condition) -> LoadCase:
        return cls(condition, condition, condition.name)
