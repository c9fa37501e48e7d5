"""A site's wind, waves and current: the conditions that loads are computed and decks are written for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from floatdeck.model.findings import Finding, Origin, note
from floatdeck.model.typed.fields import Number, Section

FORMAT_VERSION = 1
EAST = 90.0  # deg, clockwise from north
SHEAR_EXPONENT = 0.14
CALM_PERIOD = 10.0  # s; a sea without height still needs one
COMPASS_KEYS = {
    "wind_from_deg": "wind_heading_deg",
    "wave_from_deg": "wave_heading_deg",
    "current_to_deg": "current_heading_deg",
}
_SAME_HEIGHT = 0.01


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


def _as_text(value: object) -> object:
    return f"{value:g}" if isinstance(value, float) else value


def signed(heading: float) -> float:
    """Within (-180, 180], as OpenFAST wants it."""
    return 180.0 - (180.0 - heading) % 360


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
        SHEAR_EXPONENT, description="Of the wind's power law."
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
    wind_from_deg: Heading | None = Field(None, description="Where the wind comes from, by the compass.")
    wave_from_deg: Heading | None = Field(None, description="Where the waves come from, by the compass.")
    current_to_deg: Heading | None = Field(None, description="Where the current goes, by the compass.")
    dlc: Annotated[Literal["1.2", "1.6", "6.1", "6.3", "none"], BeforeValidator(_as_text)] | None = Field(
        None, description="The DLC whose wind and sea these are. Default: by the name, probability and rotor."
    )

    @model_validator(mode="before")
    @classmethod
    def _calm_needs_no_period(cls, values: Any) -> Any:
        if isinstance(values, dict) and values.get("wave_height_m") == 0 and not values.get("wave_period_s"):
            return {**values, "wave_period_s": CALM_PERIOD}
        return values

    @model_validator(mode="after")
    def _is_consistent(self) -> Condition:
        for compass, heading in COMPASS_KEYS.items():
            if getattr(self, compass) is not None and getattr(self, heading) is not None:
                raise ValueError(f"{compass} and {heading} both give one direction; remove one")
        if self.dlc in ("6.1", "6.3") and self.rotor == "operating":
            raise ValueError(f"the rotor is parked in DLC {self.dlc}; remove rotor or dlc")
        if self.dlc == "1.6" and self.rotor == "parked":
            raise ValueError("the rotor operates in DLC 1.6; remove rotor or dlc")
        if self.dlc == "1.2" and self.probability is None:
            raise ValueError("a condition of DLC 1.2 counts for fatigue; give it a probability")
        return self

    def with_wind_at(self, ratio: float) -> Condition:
        """With the wind at `ratio` times its height. The wind's σ does not change with height."""
        gain = ratio**self.shear_exponent
        changes = {"wind_speed_m_s": round(gain * self.wind_speed_m_s, 3)}
        if self.turbulence:
            changes["turbulence"] = round(self.turbulence / gain, 5)
        return self.model_copy(update=changes)

    def in_floater_axes(self, x_axis_to: float) -> Condition:
        """With headings in place of compass directions, for an x axis that points to `x_axis_to` (deg)."""
        changes: dict[str, float | None] = {}
        for compass, heading in COMPASS_KEYS.items():
            if (direction := getattr(self, compass)) is not None:
                goes_to = direction + 180 * compass.endswith("from_deg")
                changes |= {compass: None, heading: round(signed(x_axis_to - goes_to), 9)}
        return self.model_copy(update=changes)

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


@dataclass(frozen=True)
class Reading:
    """What reading a site found, beside its values."""

    notes: tuple[Finding, ...] = ()
    origins: Mapping[str, Origin] = field(default_factory=dict)  # of each condition, by its name
    unnamed: frozenset[str] = frozenset()  # the names that are only a row's number


class Metocean(Section):
    """A site."""

    format_version: Literal[1] = Field(1, description="Version of this format.")
    title: Annotated[str, BeforeValidator(_one_line)] = Field("", description="What the site is.")
    life_years: Annotated[Number, _within(0.01, 1000)] = Field(25.0, description="The design life.")
    x_axis_to_deg: Heading = Field(EAST, description="Where the floater's x axis points, by the compass.")
    wind_height_m: Annotated[Number, _within(1, 500)] | None = Field(
        None, description="The height at which the wind speeds hold. Default: the hub of whatever turbine."
    )
    turbine_class: Literal["IA", "IB", "IC", "IIA", "IIB", "IIC", "IIIA", "IIIB", "IIIC"] | None = Field(
        None, description="Of IEC 61400-1, for the extreme turbulence of DLC 1.3."
    )
    conditions: tuple[Condition, ...] = Field(
        min_length=1, description="A list of sea states, each with its wind."
    )
    _reading: Reading = PrivateAttr(default_factory=Reading)

    @property
    def reading(self) -> Reading:
        return self._reading

    def as_read(self, reading: Reading) -> Metocean:
        site = self.model_copy()
        site._reading = reading
        return site

    def at_hub(self, height: float) -> Metocean:
        """With each wind taken to a hub at `height` (m) by its own shear."""
        if self.wind_height_m is None or abs(height / self.wind_height_m - 1) < _SAME_HEIGHT:
            return self
        conditions = tuple(one.with_wind_at(height / self.wind_height_m) for one in self.conditions)
        message = (
            f"The site's winds hold at {self.wind_height_m:g} m. They are taken to the hub, at {height:.4g} m, by"
            " each condition's shear_exponent."
        )
        site = self.model_copy(update={"conditions": conditions, "wind_height_m": height})
        return site.as_read(replace(self.reading, notes=(*self.reading.notes, note("wind-to-hub", message))))
