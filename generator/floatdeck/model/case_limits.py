"""The sections of a case that say what a design must meet: limits, factors of safety, and bounds on a hull's sizes."""

from __future__ import annotations

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from floatdeck.model.mooring.materials import Curve
from floatdeck.model.typed.fields import Number, Positive, Section, Share

_SEVERE_ACCELERATION = 2.94  # m/s²
_AWASH = -2.0  # m; OO-Star's outer columns go over a metre under in a severe sea


class Limits(Section):
    """What a design must meet. Loads are at peak steady thrust, from the worst heading."""

    tilt_deg: Positive | None = Field(
        None, description="Static platform pitch. Default: the source's; 5 with `least-cost`."
    )
    offset_m: Positive | None = Field(None, description="Horizontal offset. Default: 15 % of the depth.")
    tension: Share = Field(0.5, description="Greatest line tension, as a share of the MBL.")
    surge_period_s: Positive = Field(
        30.0, description="Shortest surge period of a catenary mooring, at rest and under load."
    )
    heave_period_s: Positive = Field(2.5, description="Longest heave period of a TLP.")
    pretension: Share = Field(0.3, description="Greatest tendon pretension, as a share of the breaking load.")
    residual_tension: Share = Field(
        0.3, description="Share of its pretension that the slackest tendon keeps."
    )
    pitch_damping: Share = Field(
        0.05, description="Least closed-loop damping ratio of platform pitch; of surge for a TLP."
    )
    keel_clearance_m: Positive = Field(2.0, description="Least water under the keel.")
    greatest_offset_m: Positive | None = Field(
        None, description="With a site: the offset in any condition. Default: twice that under steady thrust."
    )
    nacelle_acceleration_m_s2: Positive = Field(
        2.0,
        description="With a site: in normal operation (DLC 1.2). 0.2 g, as in Leimeister et al. (2016) and WEIS.",
    )
    severe_nacelle_acceleration_m_s2: Positive | None = Field(
        None,
        description=(
            "With a site: operating in severe seas (DLC 1.6). Default: 2.94, the 0.3 g of DNV-RP-0286, or the"
            " normal limit if that is higher."
        ),
    )
    overspeed: Positive = Field(
        1.2, description="With a site: rotor speed over rated, in the conditions that have a probability."
    )
    air_gap_m: Number = Field(
        1.0,
        description="With a site: from the highest crest up to the deck's edges. Below 0 they may go under.",
    )
    column_air_gap_m: Number | None = Field(
        None,
        description=(
            "With a site: the same for sealed outer columns with no beam or brace above the water. Default: -2, or"
            " `air_gap_m` if that is lower."
        ),
    )
    area_ratio: Positive | None = Field(
        None,
        description="With a site: righting over heeling area. Default: 1.3 with columns, else 1.4 (46 CFR 174.045).",
    )
    greatest_tilt_deg: Positive = Field(
        10.0, description="With `least-cost`: the tilt in any condition (Leimeister et al. 2016)."
    )
    least_heave_period_s: Positive | None = Field(
        None, description="With `least-cost`. Default: 1.3 times the site's longest peak period."
    )
    least_pitch_period_s: Positive | None = Field(None, description="With `least-cost`. Default: the same.")
    immersion_m: Number = Field(
        0.0, description="With `least-cost`: water over the pontoons and bases in the deepest trough."
    )
    water_ballast: Annotated[Number, Field(ge=0, lt=1)] = Field(
        0.05,
        description="With `least-cost`: the least share of the displacement, for trim and growth in weight.",
    )
    tow_out_gm_m: Positive = Field(
        1.0, description="With `least-cost`: the metacentric height at any draft from the quay to the site."
    )
    quay_draft_m: Positive | None = Field(
        None,
        description="With `least-cost`: the draft with the turbine on and no water ballast. Default: any.",
    )
    width_m: Positive | None = Field(
        None, description="With `least-cost`: the narrowest dock that takes the hull. Default: any."
    )

    @property
    def column_air_gap(self) -> float:
        """The least air gap at bare columns (m)."""
        return min(_AWASH, self.air_gap_m) if self.column_air_gap_m is None else self.column_air_gap_m

    @property
    def severe_acceleration(self) -> float:
        """The limit on nacelle acceleration in severe seas (m/s²)."""
        return self.severe_nacelle_acceleration_m_s2 or max(
            _SEVERE_ACCELERATION, self.nacelle_acceleration_m_s2
        )


class LineFactors(NamedTuple):
    """The factors on a line's mean tension, its dynamic tension and its fatigue life."""

    mean_tension: float
    dynamic_tension: float
    fatigue_life: float


CONSEQUENCE_CLASSES = {1: LineFactors(1.3, 1.75, 5.0), 2: LineFactors(1.5, 2.2, 10.0)}  # of DNV-ST-0119


class Margins(NamedTuple):
    """Factors on the dynamic part of a predicted extreme, where OpenFAST gives more than the linear model."""

    tension: float
    tower: float
    acceleration: float
    air_gap: float
    overspeed: float  # near rated wind; it is added, as a share of rated speed


# docs/validation.md has the runs that these come from.
_MARGINS = Margins(tension=1.0, tower=1.15, acceleration=1.0, air_gap=1.0, overspeed=0.06)
_TAUT_MARGINS = _MARGINS._replace(tension=1.2)
# Drag's third harmonic makes a TLP ring in pitch.
_TLP_MARGINS = _TAUT_MARGINS._replace(tower=1.2, acceleration=1.4, air_gap=1.3)


class Safety(Section):
    """The factors of a design for a site. Those without a source are floatdeck's defaults."""

    consequence_class: Literal[1, 2] = Field(
        2, description="Of the mooring, by DNV-ST-0119: 1 if the floater may lose a line, and otherwise 2."
    )
    mean_tension: Positive | None = Field(
        None, description="On a line's mean tension. Default: 1.3 in class 1, and 1.5 in class 2."
    )
    dynamic_tension: Positive | None = Field(
        None, description="On its dynamic tension. Default: 1.75 in class 1, and 2.2 in class 2."
    )
    breaking_share: Share = Field(0.95, description="Of the MBL that these may reach (DNV-ST-0119).")
    fatigue_life: Positive | None = Field(
        None,
        description="On the site's life, for lines. Default: 5 in class 1 and 10 in class 2; 10 for polyester.",
    )
    corrosion_mm: Annotated[Number, Field(ge=0, le=30)] = Field(
        10.0,
        description="Off a chain's diameter for strength, and half of it for fatigue, as in NREL's designs.",
    )
    tension_margin: Positive | None = Field(
        None,
        description="On the predicted dynamic tension. Default: 1, or 1.2 for taut lines and tendons.",
    )
    tower_margin: Positive | None = Field(
        None, description="The same on the tower base's dynamic moment. Default: 1.15, or 1.2 on a TLP."
    )
    acceleration_margin: Positive | None = Field(
        None, description="The same on nacelle acceleration. Default: 1, or 1.4 on a TLP."
    )
    air_gap_margin: Positive | None = Field(
        None, description="The same on the water's rise toward the deck. Default: 1, or 1.3 on a TLP."
    )
    overspeed_margin: Annotated[Number, Field(ge=0)] | None = Field(
        None, description="Added to rotor speed over rated, where gusts cross the rated wind. Default: 0.06."
    )
    tower_load: Positive = Field(1.35, description="On the tower's greatest load, as in WISDEM.")
    tower_material: Positive | None = Field(
        None, description="On its buckling strength. Default: 1.15 to 1.45 by slenderness (DNV-RP-C202)."
    )
    hull_load: Positive = Field(1.35, description="On the loads that size a semi's steel, as in WISDEM.")
    hull_material: Positive | None = Field(
        None, description="On its strength. Default: as the tower's for shells, and otherwise 1.15."
    )
    steel_yield_mpa: Positive = Field(345.0, description="Of the steel of tower and hull, as in WISDEM.")
    tower_fatigue_mpa: Positive = Field(
        70.0,
        description="The stress range that the tower's welds bear for two million cycles, with a slope of 4.",
    )

    @property
    def line_factors(self) -> LineFactors:
        """The class's factors, or those that are stated in their place."""
        rule = CONSEQUENCE_CLASSES[self.consequence_class]
        return LineFactors(*(getattr(self, name) or own for name, own in rule._asdict().items()))

    def margins(self, is_tlp: bool, is_taut: bool) -> Margins:
        """The usual ones, or those that are stated in their place."""
        usual = _TLP_MARGINS if is_tlp else _TAUT_MARGINS if is_taut else _MARGINS
        stated = {name: getattr(self, f"{name}_margin") for name in Margins._fields}
        return usual._replace(**{name: value for name, value in stated.items() if value is not None})

    def life_factor(self, curve: Curve) -> float:
        """The factor on the fatigue life that this curve gives."""
        return self.fatigue_life or curve.life_factor or self.line_factors.fatigue_life


class HullSizes(Section):
    """Sizes of a semi."""

    radius_m: Positive | None = Field(None, description="From the tower's axis to an outer column's.")
    draft_m: Positive | None = Field(None, description="Depth of the keel.")
    freeboard_m: Positive | None = Field(None, description="Height of the outer columns' tops.")
    column_diameter_m: Positive | None = Field(None, description="Of the outer columns.")
    centre_diameter_m: Positive | None = Field(None, description="Of the column under the tower.")
    pontoon_width_m: Positive | None = Field(
        None, description="Of a box, or the diameter of a round pontoon."
    )
    pontoon_height_m: Positive | None = Field(None, description="Of a box pontoon.")
    base_diameter_m: Positive | None = Field(
        None, description="Of the heave plates or bases under the columns."
    )
    base_height_m: Positive | None = Field(None, description="Their height.")
    brace_diameter_m: Positive | None = Field(None, description="Of every brace and strut.")
    fixed_ballast_kg: Annotated[Number, Field(ge=0)] | None = Field(
        None, description="In all outer columns together."
    )


class LeastCostOptions(Section):
    """With `least-cost`: the sizes that the search may not change, and bounds on the others."""

    fixed: HullSizes = Field(default_factory=HullSizes)
    min: HullSizes = Field(default_factory=HullSizes)
    max: HullSizes = Field(default_factory=HullSizes)

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        for name in HullSizes.model_fields:
            stated = [
                size for one in (self.min, self.fixed, self.max) if (size := getattr(one, name)) is not None
            ]
            if stated != sorted(stated):
                raise ValueError(f"no {name} meets its min, fixed and max together; correct one of them")
        return self
