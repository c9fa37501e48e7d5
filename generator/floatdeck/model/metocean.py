"""A site's wind, waves and current: the conditions that loads are computed and decks are written for."""

from __future__ import annotations

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from floatdeck.model.typed.fields import Number, Section

FORMAT_VERSION = 1


def _one_line(value: object) -> object:
    return (
        " ".join("".join(c if c.isprintable() else " " for c in value).split())
        if isinstance(value, str)
        else value
    )


def _share(value: object) -> object:
    if isinstance(value, str) and (percent := re.fullmatch(r"(\d+(?:[.,]\d+)?) ?%", value)):
        return float(percent[1].replace(",", ".")) / 100
    if isinstance(value, int | float) and 1 < value <= 100:
        raise ValueError(f"it should be at most 1, not {value:g}; write 0.14 for 14 %")
    return value


def _within(low: float, high: float) -> Any:
    return Field(ge=low, le=high)


Share = Annotated[Number, _within(0, 1), BeforeValidator(_share)]
Heading = Annotated[Number, _within(-360, 360)]


class Condition(Section):
    """One stationary state of wind and sea. Headings are toward where things go, anticlockwise from x."""

    name: Annotated[str, BeforeValidator(_one_line)] = Field("", description="Default: its number.")
    rotor: Literal["operating", "parked"] | None = Field(
        None, description="Default: operating between cut-in and cut-out, and otherwise parked."
    )
    wind_speed_m_s: Annotated[Number, _within(0, 100)] = Field(0.0, description="Mean wind at the hub.")
    turbulence: Share = Field(0.0, description="The wind's standard deviation over its mean; 0.14 is 14 %.")
    shear_exponent: Annotated[Number, _within(-0.2, 0.6)] = Field(
        0.14, description="Of the wind's power law."
    )
    wave_height_m: Annotated[Number, _within(0, 30)] = Field(
        description="Significant wave height; 0 is calm."
    )
    wave_period_s: Annotated[Number, _within(1, 40)] = Field(
        description="Peak period of the JONSWAP spectrum."
    )
    peak_shape: Annotated[Number, _within(1, 7)] | None = Field(
        None, description="Its peak enhancement. Default: that of IEC 61400-3 for this height and period."
    )
    current_m_s: Annotated[Number, _within(0, 6)] = Field(
        0.0, description="Current at the surface. It falls toward the seabed by a one-seventh power."
    )
    duration_s: Annotated[Number, _within(60, 1e6)] = Field(
        3600.0, description="The time that extremes refer to, and the length of a simulation's record."
    )
    probability: Share | None = Field(
        None, description="Share of the life spent in it. Without one, it counts for extremes alone."
    )
    wind_heading_deg: Heading | None = Field(
        None, description="Default: the waves', or 0. The nacelle faces it."
    )
    wave_heading_deg: Heading | None = Field(None, description="Default: the wind's, or 0.")
    current_heading_deg: Heading | None = Field(None, description="Default: the wind's.")

    @property
    def has_heading(self) -> bool:
        return (self.wind_heading_deg, self.wave_heading_deg, self.current_heading_deg) != (None, None, None)

    def toward(self, heading: float) -> Condition:
        """With wind, waves and current all along `heading` (deg)."""
        turned = {"wind_heading_deg": heading, "wave_heading_deg": None, "current_heading_deg": None}
        return self.model_copy(update=turned)

    @property
    def headings(self) -> tuple[float, float, float]:
        """Of wind, waves and current (deg)."""
        stated = (self.wind_heading_deg, self.wave_heading_deg, self.current_heading_deg)
        wind = next((one for one in stated[:2] if one is not None), 0.0)
        waves, current = (wind if one is None else one for one in stated[1:])
        return wind, waves, current


class Metocean(Section):
    """A site."""

    format_version: Literal[1] = Field(1, description="Version of this format.")
    title: Annotated[str, BeforeValidator(_one_line)] = Field("", description="What the site is.")
    life_years: Annotated[Number, _within(0.01, 1000)] = Field(25.0, description="The design life.")
    conditions: tuple[Condition, ...] = Field(
        min_length=1, description="A list of sea states, each with its wind."
    )
