"""The sections of a case that say how the mooring is found, and what its parts cost."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from floatdeck.model.mooring import materials
from floatdeck.model.typed.fields import Number, Positive, Section

Grade = Literal["R3", "R4", "R5"]


class MooringPrices(Section):
    """What lines and anchors cost, in the choice of a mooring and in the levelised cost. The defaults are MoorPy's."""

    chain_usd_kg: Positive = Field(
        materials.MATERIALS[materials.CHAIN].price,
        description="Chain of grade R3; `cost.grade_premium` gives the others.",
    )
    polyester_usd_m_mn: Positive = Field(
        materials.MATERIALS[materials.POLYESTER].price,
        description="Rope, for each metre and meganewton of MBL.",
    )
    wire_usd_m_mn: Positive = Field(materials.MATERIALS[materials.WIRE].price, description="Wire, likewise.")
    drag_anchor_usd_kg: Positive = Field(materials.DRAG_ANCHOR_PRICE, description="A drag anchor.")
    suction_pile_usd_kg: Positive = Field(materials.SUCTION_PILE_PRICE, description="A suction pile.")


class MooringOptions(Section):
    """How the mooring is found."""

    strategy: Literal["design", "keep", "froude"] = Field(
        "design", description="Size new lines, keep the source's, or scale them by Froude's laws."
    )
    file: str | None = Field(
        None, description="A MoorDyn or MAP++ file to use as it is, whatever the strategy."
    )
    source_file: str | None = Field(
        None, description="A MoorDyn or MAP++ file that stands in for the source's mooring."
    )
    kind: Literal["chain", "chain-polyester", "polyester"] | None = Field(
        None,
        description="With a site: catenary chain, chain under a rope, or a taut rope. Default: the cheapest.",
    )
    twin_lines: bool | None = Field(
        None, description="With a site: two lines from each fairlead. Default: only where one is too weak."
    )
    soil: Literal["soft clay", "medium clay"] = Field(
        "soft clay", description="The seabed, which sizes the anchors."
    )
    grades: tuple[Grade, ...] = Field(
        ("R3", "R4", "R5"),
        min_length=1,
        description="Chain grades to choose from. Lines that are not sized count as the lowest.",
    )
    chain_diameter_mm: Positive | None = Field(
        None, description="Nominal size of the chain. Default: the lightest that serves."
    )
    polyester_diameter_mm: Positive | None = Field(
        None, description="Nominal size of the rope. Needs `kind` and the line length too."
    )
    polyester_stiffness: Annotated[Number, Field(ge=15, le=60)] | None = Field(
        None, description="The rope's dynamic EA over its MBL. Default: that at its greatest mean tension."
    )
    line_length_m: Positive | None = Field(
        None,
        description="Length from anchor to fairlead or bridle. Needs the chain size and anchor radius too.",
    )
    anchor_radius_m: Positive | None = Field(
        None, description="Distance of the anchors from the centre. Needs the line length too."
    )
    tendon_material: Literal["wire", "polyester"] = Field(
        "wire", description="What a TLP's tendons are made of."
    )
    fairlead_radius_m: Positive | None = Field(
        None, description="Of a TLP. Default: the least that serves, up to twice the source's."
    )
    pretension_n: Positive | None = Field(
        None, description="Of each tendon. Default: the source's, or more if the limits need it."
    )

    tendon_diameter_mm: Positive | None = Field(
        None, description="Nominal size of the tendons. Needs the fairlead radius and pretension too."
    )

    @model_validator(mode="after")
    def _stated_whole(self) -> Self:
        if (self.line_length_m or self.anchor_radius_m) and not (
            self.line_length_m and self.anchor_radius_m and self.chain_diameter_mm
        ):
            raise ValueError(
                "a stated mooring needs chain_diameter_mm, line_length_m and anchor_radius_m together"
            )
        if self.polyester_diameter_mm and not (self.line_length_m and self.kind not in (None, "chain")):
            raise ValueError("polyester_diameter_mm needs a kind with polyester, and line_length_m")
        if self.tendon_diameter_mm and not (self.fairlead_radius_m and self.pretension_n):
            raise ValueError("tendon_diameter_mm needs fairlead_radius_m and pretension_n too")
        return self
