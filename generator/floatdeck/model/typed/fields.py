"""The kinds of value that a case or a site holds, and the section that holds them."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from floatdeck.model.typed.version import short_version

CLOCK = re.compile(r"\d{1,9}(:[0-5]?\d){1,2}(\.\d*)?")


def _no_flag(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("it should be a number, not true or false")
    return value


def _version(value: object) -> object:
    return short_version(value) or value


def clock_seconds(value: object) -> object:
    """A duration may be typed as on a clock: 10:00 is ten minutes, and 1:00:00 an hour."""
    if isinstance(value, str) and CLOCK.fullmatch(value):
        return sum(float(part) * 60**n for n, part in enumerate(reversed(value.split(":"))))
    return value


Number = Annotated[float, BeforeValidator(_no_flag), Field(allow_inf_nan=False)]
Positive = Annotated[float, Field(gt=0, le=1e15, allow_inf_nan=False), BeforeValidator(_no_flag)]
Seconds = Annotated[Positive, BeforeValidator(clock_seconds)]
Exponent = Annotated[float, Field(ge=-50, le=50), BeforeValidator(_no_flag)]
Share = Annotated[float, Field(gt=0, lt=1), BeforeValidator(_no_flag)]
Scale = Annotated[float, Field(ge=0.001, le=1000), BeforeValidator(_no_flag)]
Version = Annotated[Literal["3.5", "4.0", "4.1", "4.2", "5.0"], BeforeValidator(_version)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)
