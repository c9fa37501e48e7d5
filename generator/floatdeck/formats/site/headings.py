"""What a column's heading means: its quantity, its unit, and for a wind its height."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

HOURS_A_YEAR = 8766.0
IGNORED, UNKNOWN, REMARK, TIME = "ignore", "unknown", "remark", "time"
TIME_PARTS = ("year", "month", "day", "hour", "minute")
WORDS = ("name", "rotor", "dlc", "return_period")
PERIODS = {"wave_period_s": "Tp", "zero_crossing_period_s": "Tz", "mean_period_s": "Tm01"}
SUBJECTS = ("wind", "wave", "current")
CONVENTIONS = ("from", "to", "heading")
DIRECTIONS = tuple(f"{subject}_{way}_deg" for subject in SUBJECTS for way in CONVENTIONS)
UNSETTLED = tuple(f"{subject}_direction" for subject in SUBJECTS)
WINDS = ("wind_speed_m_s", "wind_east_m_s", "wind_north_m_s")

_LENGTH = {"m": 1.0, "cm": 0.01, "ft": 0.3048}
_TIME = {"s": 1.0, "min": 60.0, "h": 3600.0}
_SPEED = {"m/s": 1.0, "cm/s": 0.01, "km/h": 1 / 3.6, "kn": 1852 / 3600, "mph": 0.44704}
_ANGLE = {"deg": 1.0, "rad": 180 / math.pi}
_SHARE = {"-": 1.0, "%": 0.01, "‰": 0.001, "ppm": 1e-6}
# For each quantity, the factor from each unit that it may come in. The first is its own.
UNITS: dict[str, dict[str, float]] = {
    "wave_height_m": _LENGTH,
    **dict.fromkeys((*PERIODS, "duration_s"), _TIME),
    **dict.fromkeys((*WINDS, "wind_std_m_s", "current_m_s"), _SPEED),
    **dict.fromkeys((*DIRECTIONS, *UNSETTLED), _ANGLE),
    "turbulence": _SHARE,
    "probability": {**_SHARE, "h/yr": 1 / HOURS_A_YEAR, "h": 1 / HOURS_A_YEAR},
    "hours": {"h": 1.0, "h/yr": 1.0, "-": 1.0},
    **dict.fromkeys(("count", "shear_exponent", "peak_shape"), {"-": 1.0}),  # noqa: RUF024
}
_SPELLINGS = {
    "m": "m|metres?|meters?",
    "cm": "cm",
    "ft": "ft|feet",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes",
    "h": "h|hrs?|hours",
    "h/yr": "(h|hrs?|hours) ?(/|per|a) ?(y|yrs?|year|a|annum)",
    "m/s": r"m ?/ ?s(ec)?|m[ .·]?s(\*\*|\^)?-1|m s|ms|mps",
    "cm/s": "cm[/ ]s",
    "km/h": "km[/ ]?h|kph",
    "kn": "kn|kts?|knots?",
    "mph": "mph",
    "deg": "(°|deg|degrees?) ?(n|t|true|north)?",
    "rad": "rad|radians",
    "%": "%|pct|percent",
    "‰": "‰|per ?mille",
    "ppm": "ppm",
    "-": "-+|–|1|/|fraction|none",
}
_HS = "hs|hm0|h13|hsig|swh"
_TP, _TZ, _TM = "tp|pp1d", "tz|tm02|t02", "tm01|t01"
_WIND = "u|v|vw|uw|ws"
_NAMES = {
    "name": "name|casename|case|caseid|id|label|bin|binno|binid|no|nr|number|condition|seastate|loadcase|lc",
    "dlc": "dlc|designloadcase",
    "rotor": "rotor|rotorstate",
    "return_period": "(returnperiod|recurrence(period)?|rp)(in)?(years?|yrs?|y|a)?",
    REMARK: "(remark|note|comment|description|source)s?",
    "wave_height_m": f"({_HS})?((significant|sign?)(wave)?height|waveheight)({_HS})?|(wave)?({_HS})|wvht|vhm0",
    "wave_period_s": (
        f"({_TP})?((wave)?(spectral)?peak(spectral)?(wave)?period|waveperiod)({_TP})?|(wave)?({_TP})|dpd|vtpk"
    ),
    "zero_crossing_period_s": (
        f"({_TZ})?(wave)?zero(up|down)?cross(ing)?(wave)?period({_TZ})?|(wave)?(period)?({_TZ})|apd|vtm02"
    ),
    "mean_period_s": f"(wave)?(period)?({_TM})",
    "peak_shape": "(jonswap)?(γ|gamma|peakshape|peakenhancement|peakedness)(factor|parameter)?(γ|gamma)?|wavepkshp",
    "wind_speed_m_s": f"({_WIND})?h?wind(speed|velocity|spd)?({_WIND})?|{_WIND}|wspd|vhub|uhub|uref|[uv]10min",
    "wind_std_m_s": "(wind(speed)?|u|ws)?(σ|sigma|std|sd|standarddeviation)(u|1)?",
    "turbulence": "(ti)?turb(ulence)?(intensity|int)?(ti)?|ti|iu",
    "shear_exponent": "(wind)?shear(exponent|exp)?(α|alpha)?|α|alpha|plexp",
    "current_m_s": "(surface)?(current|curr?)(speed|velocity|spd)?|uc|vc",
    "duration_s": "duration",
    "probability": "p|prob|probability(occurrence)?|occurrence|(relative)?freq(uency)?(occurrence)?|weight|share",
    "hours": "(annual)?(hours|hrs)((per|a)?(year|yr|annum))?|hyr",
    "count": "counts?|occurrences|(number)?(observations|records)",
    TIME: "(valid)?(date)?time(stamp)?(utc|gmt)?(y[ymdhs]+)?|date(utc)?(y[ymdhs]+)?",
    "year": "year|yy|yyyy",
    "month": "month|mo",
    "day": "day|dd",
    "hour": "hour|hh",
    "minute": "minute|mn",
    "wind_from_deg": "wdir",  # the standard names of NDBC, ERA5 and Copernicus
    "wave_from_deg": "mwd|vmdr",
}
_DIRECTION = re.compile(r"(?:peak)?(wind|wave|current|curr?)s?(dir|direction|heading|angle)?|w(d)")
_FILLERS = {
    "mean",
    "average",
    "avg",
    "of",
    "the",
    "at",
    "above",
    "msl",
    "hourly",
    "hub",
    "center",
    "centre",
    "mid",
}
_FROM, _TO = {"from", "coming"}, {"to", "toward", "towards", "going"}
_METEOROLOGICAL = {"met", "meteorological", "nautical"}
_AVERAGING = re.compile(r"\b\d+[- ]?(hours?|hr?|minutes?|min)\b|\bhub[- ]height\b")
_REFERENCE = re.compile(r"\b(clockwise |cw )?from (true )?(north|n)\b")
_HEIGHT = re.compile(r"(?:(?<=[a-z])|\b)(\d{1,3}(?:\.\d)?)(?: ?m\b(?! ?/| s\b)|\b)")


@dataclass(frozen=True)
class Meaning:
    quantity: str
    unit: str = ""  # none is stated
    height: float | None = None  # m, of a wind


def unit_named(spelling: str) -> str | None:
    folded = unicodedata.normalize("NFKC", spelling).lower().strip("()[] ")
    return next((unit for unit, pattern in _SPELLINGS.items() if re.fullmatch(pattern, folded)), None)


def _without_unit(heading: str) -> tuple[str, str]:
    for bracket in reversed(list(re.finditer(r"[(\[]([^)\]]*)[)\]]", heading))):
        for part in bracket[1], *re.split(r"[,; ]+", bracket[1])[:1]:
            if unit := unit_named(part):
                rest = (
                    heading[: bracket.start()]
                    + f" {bracket[1].removeprefix(part)} "
                    + heading[bracket.end() :]
                )
                return rest, unit
    for gap in re.finditer(r"(?<=[^\d ,/])[ ,/]+(in )?|(?<=\d)[ ,]+(?=m[/ ]s)|(?=[%°])", heading):
        if gap.start() and (unit := unit_named(heading[gap.end() :])):
            return heading[: gap.start()], unit
    return heading, ""


def unit_in(heading: str) -> str:
    return _without_unit(heading.lower().replace("_", " "))[1]


def _direction(words: list[str]) -> str | None:
    stated = set(words) & (_FROM | _TO | _METEOROLOGICAL)
    found = _DIRECTION.fullmatch("".join(word for word in words if word not in stated))
    if not found or not (stated or found[2] or found[3]):
        return None
    subject = "current" if (found[1] or "").startswith("cur") else found[1] or "wind"
    if bool(stated & _FROM) != bool(stated & _TO):
        return f"{subject}_{'from' if stated & _FROM else 'to'}_deg"
    # Tables that call a current's direction meteorological differ on which way it then counts.
    if stated and stated <= _METEOROLOGICAL and subject != "current":
        return f"{subject}_from_deg"
    return f"{subject}_heading_deg" if found[2] == "heading" and not stated else f"{subject}_direction"


def _quantity(name: str) -> str | None:
    words = [word for word in re.findall(r"[^\W_]+", name) if word not in _FILLERS]
    joined = "".join(words)
    if joined == "waveperiod" and re.search("mean|average|avg", name):  # which of the mean periods?
        return None
    known = next((quantity for quantity, pattern in _NAMES.items() if re.fullmatch(pattern, joined)), None)
    if known or "bin" not in words[1:]:
        return known or _direction(words)
    return _quantity(" ".join(word for word in words if word != "bin"))


@lru_cache(maxsize=4096)
def meaning_of(heading: str) -> Meaning | None:
    """None for a heading that is not known."""
    bare = unicodedata.normalize("NFKC", heading[:200]).strip().lstrip("#").strip()
    if bare in UNITS:
        return Meaning(bare)
    if bare in ("MM", "mm"):  # as NDBC has them
        return Meaning("month" if bare == "MM" else "minute")
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", bare).lower()
    by_compass = bool(_REFERENCE.search(spaced))
    for name, unit in (_without_unit(_AVERAGING.sub(" ", _REFERENCE.sub(" ", spaced))), (spaced, "")):
        if quantity := _quantity(name):
            unsettled = by_compass and quantity.endswith("heading_deg")
            return Meaning(quantity.replace("heading_deg", "direction") if unsettled else quantity, unit)
        if (height := _HEIGHT.search(name)) and (quantity := _quantity(_HEIGHT.sub(" ", name, count=1))):
            if quantity == "wind_speed_m_s":
                return Meaning(quantity, unit, float(height[1]))
            if quantity.startswith(("wind", "turbulence")):
                return Meaning(quantity, unit)
    return None
