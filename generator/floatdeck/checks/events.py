"""Events that a deck schedules by time, and those that it means never to happen."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from floatdeck.formats.syntax.limits import in_words
from floatdeck.model.deck import Deck
from floatdeck.model.findings import Finding, Origin, warning
from floatdeck.model.values import Inputs, is_number
from floatdeck.physics.analysis import Analysis
from floatdeck.similarity.remark import model_scale

NEVER_WITHIN_RUN = "never-within-run"
FAIL_TIME = "FailTime"  # a column of MoorDyn's table of failures, in which 0 switches the time off
_NINES = re.compile(r"999+(\.9+)?")  # 999, 9999.9 and the like, by which decks switch an event off
_STUCK_BLADE = 2  # ROSCO's PF_Mode


class Event(NamedTuple):
    """An input that holds a time. The event is `armed` if the deck's switches let it happen at that time."""

    inputs: Inputs
    key: str
    effect: str
    armed: bool
    starts: bool = False  # a start at time 0 is normal operation, and a stop at time 0 is not

    @property
    def origin(self) -> Origin:
        return (
            next(iter(self.inputs.table("Failure"))).origin
            if self.key == FAIL_TIME
            else self.inputs.origin(self.key)
        )

    def happens_by(self, end: float) -> bool:
        return self.armed and any(time <= end and (time > 0 or not self.starts) for time in self.times)

    @property
    def times(self) -> tuple[float, ...]:
        """One time, or one for each blade or each failure of a line (s)."""
        if self.key == FAIL_TIME:
            return tuple(row[FAIL_TIME] for row in self.inputs.table("Failure") if row[FAIL_TIME] > 0)
        value = self.inputs[self.key]
        return value if isinstance(value, tuple) else (value,)


def _of_servodyn(servo: Inputs, blade_count: int) -> Iterator[Event]:
    yield Event(servo, "TimGenOf", "the generator trips", servo["GenTiStp"])
    yield Event(servo, "TimGenOn", "the generator starts", servo["GenTiStr"], starts=True)
    for n in (1, 2, 3):
        yield Event(servo, f"TPitManS({n})", "the blades are pitched to BlPitchF", n <= blade_count)
    yield Event(servo, "TPCOn", "pitch control starts", servo["PCMode"] != 0, starts=True)
    yield Event(servo, "THSSBrDp", "the brake engages", servo["HSSBrMode"] in (1, 3))
    yield Event(servo, "TYawManS", "the nacelle is yawed to NacYawF", True)
    yield Event(servo, "TYCOn", "yaw control starts", servo["YCMode"] != 0, starts=True)


def _of_rosco(rosco: Inputs) -> Iterator[Event]:
    shuts_down = bool(rosco.get("SD_Mode"))
    yield Event(rosco, "SD_Time", "ROSCO shuts down", shuts_down and bool(rosco.get("SD_EnableTime")))
    yield Event(rosco, "SD_TimeActivate", "ROSCO's shutdown is armed", shuts_down, starts=True)
    yield Event(rosco, "SU_StartTime", "ROSCO starts up", bool(rosco.get("SU_Mode")))
    yield Event(rosco, "PF_TimeStuck", "a blade sticks", rosco.get("PF_Mode") == _STUCK_BLADE)


def timed_events(deck: Deck) -> list[Event]:
    events = list(_of_servodyn(deck.controller.servo, deck.turbine.blade_count)) if deck.controller else []
    events += _of_rosco(deck.rosco) if deck.rosco else []
    events = [one for one in events if one.key in one.inputs]
    if deck.mooring and deck.mooring.kind == "MoorDyn":
        events.append(Event(deck.mooring, FAIL_TIME, "a mooring line parts", True))
    return [one for one in events if one.times and all(map(is_number, one.times))]


def means_never(time: float, deck: Deck) -> bool:
    """Whether the time is a row of nines, as it stands or before the deck was scaled to a model."""
    full_size = time / math.sqrt(model_scale(deck))
    return any(_NINES.fullmatch(text) for text in (f"{time:.12g}", f"{full_size:.7g}"))


def never_after(duration: float) -> float:
    """The first time of the form 9999.9 that lies well beyond the end of a run (s)."""
    digits = max(4, math.ceil(math.log10(max(2 * duration, 1.0))))
    return round(10.0**digits - 0.1, 1)


def described(events: Sequence[Event]) -> str:
    return in_words([f"{one.key} = {min(one.times):g} s" for one in events])


def effects(events: Sequence[Event]) -> str:
    return in_words(list(dict.fromkeys(one.effect for one in events)))


def never_within_run(analysis: Analysis) -> Iterator[Finding]:
    deck, duration = analysis.deck, analysis.deck.simulation["TMax"]
    reached = [
        one
        for one in timed_events(deck)
        if one.armed and any(time <= duration and means_never(time, deck) for time in one.times)
    ]
    if reached:
        message = (
            f"TMax is {duration:g} s, so the run reaches {described(reached)}, which usually means never."
            f" Then {effects(reached)}. To keep that from happening, write {never_after(duration):.1f} there."
        )
        yield warning(NEVER_WITHIN_RUN, message, reached[0].origin)
