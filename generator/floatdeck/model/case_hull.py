"""The section of a case that describes the hull."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from floatdeck.model.typed.fields import Number, Positive, Section


class MemberSpec(Section):
    """A column, pontoon or brace of the source's hull. Members should not overlap."""

    start_m: tuple[Number, Number, Number] = Field(description="One end.")
    end_m: tuple[Number, Number, Number] = Field(description="The other.")
    diameter_m: Positive | tuple[Positive, Positive] | None = Field(
        None, description="Of a round member; two values for a tapered one."
    )
    sides_m: tuple[Positive, Positive] | None = Field(
        None, description="Of a rectangular one: width and height, or x and y if upright."
    )
    wall_m: Annotated[Number, Field(ge=0)] = Field(0.0, description="Thickness of its steel.")
    drag: Annotated[Number, Field(ge=0)] = Field(0.6, description="Drag coefficient across it.")
    keel_drag: Annotated[Number, Field(ge=0)] = Field(0.0, description="HydroDyn's AxCd at its lower end.")
    copies: int = Field(
        1, ge=1, le=24, description="How many there are, evenly spaced about the tower's axis."
    )

    @model_validator(mode="after")
    def _has_a_shape(self) -> Self:
        if (self.diameter_m is None) == (self.sides_m is None) or self.start_m == self.end_m:
            raise ValueError("a member needs two different ends, and either diameter_m or sides_m")
        return self


class WallFactors(Section):
    """Factors on the walls of a semi's members, after they are scaled."""

    centre_column: Positive = Field(1.0, description="Under the tower.")
    outer_columns: Positive = Field(1.0, description="Above their bases.")
    column_bases: Positive = Field(1.0, description="Heave plates or wider bases.")
    pontoons: Positive = Field(1.0, description="Level beams.")
    braces: Positive = Field(1.0, description="All other members.")

    def by_role(self) -> tuple[tuple[str, float], ...]:
        """Each factor with the role of its members, such as `outer columns`."""
        return tuple((key.replace("_", " "), factor) for key, factor in self.model_dump().items())

    @staticmethod
    def keys_for(factors: Iterable[tuple[str, float]]) -> dict[str, float]:
        """The keys of a case that state these factors by role."""
        return {role.replace(" ", "_"): factor for role, factor in factors}


class HullOptions(Section):
    """The hull's shape, for the methods that change it and for solving it anew."""

    members: tuple[MemberSpec, ...] | None = Field(
        None, min_length=1, description="Default: the deck's HydroDyn members."
    )
    freeboard_m: Positive | Literal["keep"] | None = Field(
        None,
        description="Height of the lowest deck edge, or `keep`. Default: the hull's own, raised for a site's air gap.",
    )
    walls: WallFactors | None = Field(
        None, description="Factors on a semi's walls; `{}` keeps them. Default: thickened for a site's loads."
    )
    recompute: bool = Field(
        False,
        description="With `froude`, solve the scaled hull at the site's depth and do not scale the data.",
    )
    mesh: str | None = Field(
        None, description="A .gdf mesh of the source's hull for `recompute`. Default: mesh the members."
    )
    panels: int = Field(
        2400, ge=100, le=20000, description="About how many panels the members are meshed with."
    )
    slim: bool = Field(True, description="With `leimeister`, first slim the upper columns.")
    slim_heave_period_s: Positive = Field(20.0, description="The heave period that slimming aims for.")
    slim_tilt_deg: Positive = Field(5.0, description="The static pitch that slimming aims for.")
    spacing_steps: int | None = Field(
        None,
        ge=-10,
        le=20,
        description="With `kikuchi`, steps of 5 % in spacing. Default: one for each factor √5 in rating.",
    )

    @property
    def stated_freeboard(self) -> float:
        """The height that the case states (m), or 0."""
        return 0.0 if self.freeboard_m is None or self.freeboard_m == "keep" else self.freeboard_m
