"""The case: every choice that goes into a design, with its default. Paths are from the case file's folder."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from floatdeck.errors import InputError
from floatdeck.model.case_hull import HullOptions
from floatdeck.model.case_limits import LeastCostOptions, Limits, Safety
from floatdeck.model.case_mooring import MooringOptions, MooringPrices
from floatdeck.model.scale import with_ratio_read
from floatdeck.model.typed.fields import (
    CLOCK,
    Exponent,
    Number,
    Positive,
    Scale,
    Seconds,
    Section,
    Share,
    Version,
    clock_seconds,
)
from floatdeck.model.typed.spelling import Lines
from floatdeck.model.typed.validation import keys_of, validated

FORMAT_VERSION = 1
Method = Literal["froude", "wu-both", "wu-distance", "leimeister", "kikuchi", "least-cost"]
_LEAST_COST_TILT = 5.0  # deg, as in Leimeister et al. (2016)


class Storm(Section):
    """The 50-year storm, for `floatdeck verify`. Wind, waves and current all run along x."""

    wind_speed_m_s: Positive = Field(description="Steady wind at hub height.")
    wave_height_m: Positive = Field(description="Significant height of its JONSWAP sea.")
    wave_period_s: Positive = Field(description="Its peak period.")
    current_m_s: Annotated[Number, Field(ge=0)] = Field(0.0, description="Current at the surface.")
    duration_s: Seconds = Field(600.0, description="Length of the run, after the start has died away.")


class SiteOptions(Section):
    """The sea and wind that the deck is written with."""

    wave_height_m: Positive | None = Field(
        None, description="Significant height of a JONSWAP sea. Default: the floater deck's sea."
    )
    wave_period_s: Positive | None = Field(None, description="Its peak period.")
    wind_speed_m_s: Positive | None = Field(
        None, description="Steady wind at hub height. Default: the turbine deck's wind."
    )
    duration_s: Seconds | None = Field(None, description="Length of the run. Default: the turbine deck's.")
    metocean: str | None = Field(
        None,
        description="A built-in site or a site file. Mooring, tower and controller are sized for its loads.",
    )
    storm: Storm | None = Field(
        None,
        description="With a site, one more storm; without, it lengthens catenary lines. `verify` simulates it.",
    )


class Loads(Section):
    """Figures that replace what is computed from the decks."""

    source_thrust_n: Positive | None = Field(
        None, description="Peak steady thrust of the floater's old turbine."
    )
    source_rating_mw: Positive | None = Field(None, description="Its rating, where its deck has no ROSCO.")
    thrust_n: Positive | None = Field(None, description="Peak steady thrust of the new turbine.")


class Tank(Section):
    """An upright round tank on the tower's axis, in the source floater's dimensions."""

    mass_kg: Positive = Field(description="Ballast in it, which the source's PtfmMass includes.")
    density_kg_m3: Positive = Field(description="Density of the ballast.")
    radius_m: Positive = Field(description="Its inner radius.")
    bottom_m: Number = Field(description="Height of its floor, negative under water.")
    top_m: Number = Field(description="Height of its roof.")

    @model_validator(mode="after")
    def _right_way_up(self) -> Self:
        if self.top_m <= self.bottom_m:
            raise ValueError("top_m must be above bottom_m; heights are negative under water")
        return self


class BallastOptions(Section):
    """How weight is balanced against buoyancy."""

    tank: Tank | None = Field(
        None,
        description=(
            "Where the ballast sits. Default: in the filled members, or else spread like the floater's mass."
        ),
    )
    trim: bool = Field(
        False, description="Shift the platform's centre of mass so that it floats level in still air."
    )


class TowerOptions(Section):
    """How the tower is sized."""

    stiffen: bool = Field(
        False, description="Widen the tower, at the same wall thickness, until it clears 1P and 3P."
    )
    widening: Positive | None = Field(
        None, description="A factor on its diameter. With this or `thickening`, the tower is not sized."
    )
    thickening: Positive | None = Field(None, description="A factor on its wall.")


class StatedGains(Section):
    """The pitch loop as a design for a site states it in `sizes`."""

    frequency_rad_s: Positive = Field(description="ω at rated wind.")
    damping_ratio: Positive = Field(description="ζ of the loop.")
    feedback: Annotated[Number, Field(ge=0)] = Field(
        0.0, description="Floating feedback, over the gain that ROSCO's toolbox gives."
    )
    rise: Annotated[Number, Field(ge=0)] = Field(
        0.0, description="The share by which ω grows for each 4 m/s above rated, up to 8 m/s."
    )


class ControllerOptions(Section):
    """How ROSCO's pitch loop is tuned."""

    frequency_rad_s: Positive | None = Field(
        None, description="ω of the loop. Default: the fastest that leaves the platform damped."
    )
    damping_ratio: Positive | None = Field(
        None, description="ζ of the loop. Default: 0.7, unless the turbine's own gains serve."
    )
    floating_feedback: bool = Field(False, description="Use floating feedback, tuned for the new platform.")
    tuning: Literal["site", "detune"] = Field(
        "site",
        description="With a site: choose gains and feedback by its turbulence, or detune as without one.",
    )
    gains: StatedGains | None = Field(None, description="Gains to use as they are. Default: they are tuned.")


class TurbineScaling(Section):
    """How `rating` scales the turbine. Exponents are of s, the square root of the power ratio (Wu 2021)."""

    blade_mass_exponent: Exponent = Field(2.5, description="Of the blades' mass.")
    nacelle_mass_exponent: Exponent = Field(2.3, description="Of the nacelle's and the hub's mass.")
    moment_exponent: Exponent = Field(
        2.3, description="Of the overturning moment, which sizes the tower's section."
    )
    radius_m: Positive | None = Field(None, description="A published rotor radius. Default: it grows as s.")
    blade_mass_kg: Positive | None = Field(None, description="A published mass of one blade.")
    hub_mass_kg: Positive | None = Field(None, description="A published mass of the hub.")
    nacelle_mass_kg: Positive | None = Field(None, description="A published mass of the nacelle.")
    tower_mass_kg: Positive | None = Field(
        None, description="A published mass of the tower, before it is fitted to the floater."
    )


class CostRates(Section):
    """The cost model of Kikuchi and Ishihara (2019), with their rates."""

    turbine_eur_t: Positive = Field(6654.0, description="Rotor, nacelle and tower.")
    floater_eur_t: Positive = Field(1586.0, description="The hull's steel.")
    fixed_ballast_eur_t: Positive = Field(90.0, description="With `least-cost`: about the $100 of ORBIT.")
    mooring_eur_t: Positive = Field(
        2094.0,
        description="Chain of grade R3. Another value takes the place of `mooring_prices.chain_usd_kg`.",
    )
    eur_per_usd: Positive = Field(
        0.81, description="For `mooring_prices`. At this rate, MoorPy's chain costs what the paper's does."
    )
    grade_premium: Positive = Field(1.14, description="Factor on that for 1.7 times the yield strength.")
    installation_eur: Annotated[Number, Field(ge=0)] = Field(
        5.53e6, description="Assembly, tow and mooring of one turbine."
    )
    design_eur_kw: Annotated[Number, Field(ge=0)] = Field(100.0, description="Design.")
    cable_eur_kw: Annotated[Number, Field(ge=0)] = Field(600.0, description="Cables.")
    operation_eur_kw_year: Annotated[Number, Field(ge=0)] = Field(
        100.0, description="Operation and maintenance."
    )
    interest: Annotated[Number, Field(ge=0, lt=1)] = Field(0.03, description="Yearly rate.")
    years: int = Field(20, ge=1, le=200, description="Life.")
    capacity_factor: Share = Field(0.4, description="Mean over rated power.")
    availability: Annotated[Number, Field(gt=0, le=1)] = Field(
        0.9, description="Share of the time in service."
    )


def _by_full_name(inputs: object, prefix: str = "") -> object:
    """A module's inputs may stand under its name. NumPy's values become plain ones, which a file can hold."""
    if not isinstance(inputs, Mapping):
        return {} if inputs is None else inputs
    flat: dict[str, Any] = {}
    for name, value in inputs.items():
        inner = _by_full_name(value, f"{prefix}{name}.") if isinstance(value, Mapping) else None
        if names := getattr(getattr(value, "dtype", None), "names", None):
            value = [dict(zip(names, row, strict=True)) for row in value.tolist()]
        plain = value.tolist() if hasattr(value, "tolist") else value
        flat |= inner if isinstance(inner, dict) else {f"{prefix}{name}": plain}
    return flat


class Case(Section):
    """A floatdeck case."""

    format_version: Literal[1] = Field(1, description="Version of this format.")
    floater: str = Field(description="The floater's deck: a .fst, a folder with one, or a built-in name.")
    turbine: str | None = Field(None, description="The turbine's deck. Default: the floater's own.")
    title: str | None = Field(
        None, description="Title line of the files. Default: a description of the design."
    )
    method: Literal[Method, "similar"] = Field(
        "froude", description="How the floater grows; `similar` scales the whole deck."
    )
    scale: Scale | Literal["tilt", "moment"] = Field(
        "tilt", description="The length scale, or the rule that finds it. `tilt` keeps a TLP's hull."
    )
    rating: Annotated[Positive, Field(le=1000)] | None = Field(
        None, description="Scale the turbine to this rated power (MW)."
    )
    depth: Positive | None = Field(None, description="Depth of water (m). Default: the floater deck's.")
    hub_height: Positive | None = Field(None, description="Height of the hub (m). Default: the turbine's.")
    openfast_version: Version | None = Field(
        None, description="Version to write. Default: the turbine deck's."
    )
    controller_library: str | None = Field(
        None, description="The compiled controller. Default: that of the installed rosco package."
    )
    site: SiteOptions = Field(default_factory=SiteOptions)
    loads: Loads = Field(default_factory=Loads)
    limits: Limits = Field(default_factory=Limits)
    ballast: BallastOptions = Field(default_factory=BallastOptions)
    mooring: MooringOptions = Field(default_factory=MooringOptions)
    tower: TowerOptions = Field(default_factory=TowerOptions)
    controller: ControllerOptions = Field(default_factory=ControllerOptions)
    turbine_scaling: TurbineScaling = Field(default_factory=TurbineScaling)
    hull: HullOptions = Field(default_factory=HullOptions)
    cost: CostRates = Field(default_factory=CostRates)
    safety: Safety = Field(default_factory=Safety)
    mooring_prices: MooringPrices = Field(default_factory=MooringPrices)
    least_cost: LeastCostOptions = Field(default_factory=LeastCostOptions)
    inputs: Annotated[dict[str, Any], BeforeValidator(_by_full_name)] = Field(
        default_factory=dict,
        description="OpenFAST's and ROSCO's inputs [by name](scripting.md#in-a-case-file), set after the design.",
    )

    @property
    def tilt_limit(self) -> float | None:
        """Under peak steady thrust (deg). The source of `least-cost` is only a start, so its tilt has no say."""
        return self.limits.tilt_deg or (_LEAST_COST_TILT if self.method == LEAST_COST else None)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.method == "similar":
            return self  # it refuses each key that it does not read, by name
        if self.method != "froude" and (self.scale != "tilt" or self.ballast.tank or self.hull.mesh):
            raise ValueError(
                f"the method {self.method} sizes the hull from its members; leave out scale, ballast.tank and"
                " hull.mesh"
            )
        if self.rating is None and self.turbine_scaling != TurbineScaling():
            raise ValueError("turbine_scaling has no effect without rating; give the rating too")
        if self.hull.mesh and not self.hull.recompute:
            raise ValueError("hull.mesh has no effect without hull.recompute; set that too")
        return self


SITE_KEYS = (
    "site.metocean",
    "safety",
    "mooring.kind",
    "mooring.twin_lines",
    "mooring.polyester_diameter_mm",
    "controller.tuning",
    "limits.greatest_offset_m",
    "limits.nacelle_acceleration_m_s2",
    "limits.severe_nacelle_acceleration_m_s2",
    "limits.overspeed",
    "limits.air_gap_m",
    "limits.column_air_gap_m",
    "limits.area_ratio",
)
LEAST_COST = "least-cost"
LEAST_COST_KEYS = (
    "least_cost",
    "cost.fixed_ballast_eur_t",
    *("limits.greatest_tilt_deg", "limits.least_heave_period_s", "limits.least_pitch_period_s"),
    *(
        "limits.immersion_m",
        "limits.water_ballast",
        "limits.tow_out_gm_m",
        "limits.quay_draft_m",
        "limits.width_m",
    ),
)
DECK_KEYS = ("floater", "turbine")
PATH_KEYS = (
    *DECK_KEYS,
    "controller_library",
    "mooring.file",
    "mooring.source_file",
    "hull.mesh",
    "site.metocean",
)


def all_keys() -> dict[str, Any]:
    """Each key, dotted, with its field."""
    return keys_of(Case)


def build_case(
    values: Mapping[str, Any], file: str | None = None, lines: Mapping[str, int] | None = None
) -> Case:
    """A case from plain values. Each fault names its key, and its line where `lines` has it."""
    version = values.get("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        message = (
            f"the case has format {version}, and this floatdeck reads up to {FORMAT_VERSION}; upgrade"
            " floatdeck"
        )
        raise InputError(message, file, (lines or {}).get("format_version"), "format_version")
    case = validated(Case, with_ratio_read(values, file, (lines or {}).get("scale")), file, lines)
    for key in ("site.duration_s", "site.storm.duration_s"):
        if (
            isinstance(lines, Lines)
            and CLOCK.fullmatch(typed := lines.spelled.get(key, ""))
            and typed.count(":") == 1
        ):
            message = f"{typed} is read as minutes and seconds, {clock_seconds(typed):g} s."
            logging.getLogger("floatdeck").warning("%s", InputError(message, file, lines.get(key), key))
    return case
