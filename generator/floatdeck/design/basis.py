"""The design basis: the source floater, the new turbine, the site and the limits, settled before any sizing."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from floatdeck.design.hull.ballast import with_platform
from floatdeck.design.hull.hydrodynamics import check_volume
from floatdeck.design.hull.known_members import with_members
from floatdeck.design.hull.scale_search import moment_scale
from floatdeck.design.hull.semi import Unsuited, parts_from
from floatdeck.design.run.environment import new_site, with_air_and_gravity
from floatdeck.design.turbine.rating import rating_of, scale_turbine
from floatdeck.errors import DesignError, InputError
from floatdeck.model.case import Case, Storm
from floatdeck.model.deck import MOTION_SWITCHES, Deck, Site
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.parts import Part, parts_of
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.hydro.hull_properties import hydrostatics
from floatdeck.physics.hydro.panel_solver import Progress
from floatdeck.physics.rotor.control_modes import off_the_steady_curve
from floatdeck.physics.rotor.steady_curve import estimated_peak, rotor_of

_STORM: dict[str, Any] = {"rotor": "parked", "turbulence": 0.11, "shear_exponent": 0.11, "duration_s": 10800}
_ON_SEABED = 0.5  # m; a pile is often ended just above it
_OFFSET_SHARE = 0.15  # of the depth
_OFFSET_AT_A_SITE = 30.0  # m; the most that the default gives there


@dataclass(frozen=True, eq=False)
class Job:
    """A case, with the files that it names read."""

    case: Case
    floater: Deck
    turbine: Deck
    mooring: Inputs | None = None
    mesh: tuple[Array, bool] | None = None
    progress: Progress | None = None
    sizing_only: bool = False  # stop short of the panel solver; the deck is then for figures alone
    metocean: Metocean | None = None

    @property
    def same_turbine(self) -> bool:
        """Whether the floater is to carry the turbine that it already has."""
        return self.floater.turbine == self.turbine.turbine


@dataclass(frozen=True, eq=False)
class Basis:
    """What every step of a design starts from."""

    job: Job
    source: Analysis  # the floater's deck, under its old turbine
    turbine: Analysis  # the new turbine's deck, at its new rating
    site: Site
    hub_height: float  # m
    rating: float  # W

    @property
    def case(self) -> Case:
        """The case that is being designed."""
        return self.job.case

    @cached_property
    def moment_scale(self) -> float:
        """The length scale that the ratio of overturning moments gives."""
        old = self.source.peak.thrust * self.source.deck.turbine.hub_height
        return moment_scale(old, self.turbine.peak.thrust * self.hub_height)

    @property
    def offset_limit(self) -> float:
        """The greatest horizontal offset at peak thrust (m)."""
        usual = _OFFSET_SHARE * self.site.depth
        return self.case.limits.offset_m or (min(usual, _OFFSET_AT_A_SITE) if self.job.metocean else usual)

    @property
    def greatest_offset_limit(self) -> float:
        """The same in any condition of a site (m)."""
        return self.case.limits.greatest_offset_m or 2 * self.offset_limit

    @property
    def scale_may_grow(self) -> bool:
        """Whether a site's limits may raise the scale over that of the tilt."""
        return bool(self.job.metocean) and self.case.method == "froude" and self.case.scale == "tilt"

    def is_operating(self, condition: Condition) -> bool:
        """Whether the new turbine produces in a condition."""
        rotor = self.turbine.maybe(lambda: self.turbine.rotor)
        if condition.rotor or rotor is None:
            return condition.rotor == "operating"
        return bool(rotor.cut_in <= condition.wind_speed_m_s <= rotor.cut_out)

    @cached_property
    def tilt_limit(self) -> float:
        """The case's limit on static pitch, or else the source's own at peak thrust (deg)."""
        if self.case.limits.tilt_deg:
            return self.case.limits.tilt_deg
        try:
            tilt = self.source.loaded.pitch_deg
        except NoEquilibrium as problem:
            message = (
                f"in the source deck {problem.message}, so it has no tilt to keep; state limits.tilt_deg or"
                " a scale"
            )
            raise InputError(message, problem.file, problem.line) from None
        if tilt <= 0.01:
            raise InputError(
                f"the source's platform pitch at peak thrust is {tilt:.2f}°, which cannot serve as the"
                " target tilt; state limits.tilt_deg or a scale",
                key="scale",
            )
        return tilt

    def analysed(self, deck: Deck) -> Analysis:
        """A deck's analysis under the new turbine's thrust."""
        return self.turbine.of(deck)

    def source_parts(self, key: str) -> list[Part]:
        """The source's hull, from the case or else from the deck's members. An error names the case's `key`."""
        hydro, stated = self.source.deck.floater.hydro, self.case.hull.members
        parts = parts_from(stated) if stated else parts_of(hydro) if hydro else []
        if not any(part.ends[0, 2] < 0 for part in parts):
            raise Unsuited(
                "the deck has no members that describe its hull; give them under hull.members in a case, or"
                " use the froude method without hull.recompute",
                key=key,
            )
        check_volume(hydrostatics(parts).volume, self.source.hull.volume, "the members displace", key)
        return parts


def _with_storm(site: Metocean, storm: Storm | None) -> Metocean:
    """The case's own storm is one more condition of its site."""
    if storm is None:
        return site
    try:
        condition = Condition(name="site.storm", **_STORM, **storm.model_dump(exclude={"duration_s"}))
    except ValueError:
        raise InputError(
            "this storm lies outside what a condition can hold; check it", key="site.storm"
        ) from None
    return site.model_copy(update={"conditions": (*site.conditions, condition)})


def design_basis(job: Job) -> tuple[Basis, list[Finding]]:
    """The basis of a job, with its turbine scaled to the case's rating, and what had to be assumed."""
    case, loads, donor = job.case, job.case.loads, with_air_and_gravity(job.turbine)
    source, notes = free_floating(with_air_and_gravity(job.floater))
    if job.metocean:
        source, member_notes = with_members(source, case)
        notes += member_notes
    if donor.turbine.aero and donor.turbine.aero.kind == "AeroDyn14":
        message = (
            "AeroDyn 14 cannot be the new turbine's aerodynamics; give a turbine deck that uses AeroDyn 15"
        )
        raise InputError(message, donor.turbine.aero.file, 1, "CompAero")
    old_rating = loads.source_rating_mw and 1e6 * loads.source_rating_mw
    donor_rating = old_rating if job.same_turbine else None
    rating, scaled = case.rating * 1e6 if case.rating else rating_of(donor, donor_rating), donor
    if case.rating:
        scaled, estimated = scale_turbine(donor, rating, case.turbine_scaling, case.hub_height, donor_rating)
        notes += estimated
    hub_height = case.hub_height or scaled.turbine.hub_height
    job = replace(
        job, metocean=job.metocean and _with_storm(job.metocean.at_hub(hub_height), case.site.storm)
    )
    old, old_notes = under_thrust(source, loads.source_thrust_n, old_rating, "old", "source_thrust_n")
    new, new_notes = under_thrust(
        scaled, loads.thrust_n, rating if case.rating or old_rating else None, "new", "thrust_n"
    )
    if hub_height <= scaled.turbine.radius:
        raise DesignError(
            f"blades of {scaled.turbine.radius:.1f} m on a hub at {hub_height:.1f} m strike the water; raise the hub",
            key="hub_height",
        )
    site, site_notes = new_site(source, donor, case, hub_height, new.peak.wind)
    return Basis(job, old, new, site, hub_height, rating), [*notes, *old_notes, *new_notes, *site_notes]


def under_thrust(
    deck: Deck, thrust: float | None, rating: float | None, whose: str, key: str
) -> tuple[Analysis, list[Finding]]:
    """The deck's analysis under its own peak thrust or a stated one, and what had to be assumed for that."""
    rotor = rotor_of(deck, rating) if deck.turbine.aero or deck.rosco else None
    if rotor:
        rotor = rotor.with_peak_thrust(thrust) if thrust else rotor
        analysis, assumption = Analysis(deck, rotor), rotor.assumption
        if not thrust and (obstacle := off_the_steady_curve(deck)):
            assumption = f"Under {obstacle.key}, {obstacle.message}. Thrust is that of normal production at full rating"
    else:
        peak = estimated_peak(deck, rating)
        analysis = Analysis(deck, peak=peak._replace(thrust=thrust or peak.thrust))
        assumption = (
            ""
            if thrust
            else "The deck has no blades that floatdeck can read. Thrust is estimated from the rotor's size"
        )
    figure = f"{analysis.peak.thrust / 1e3:,.0f} kN for the {whose} turbine. A case can state loads.{key}."
    notes = [warning("thrust-estimated", f"{assumption}: {figure}")] if assumption else []
    for caveat in rotor.caveats if rotor else ():
        notes.append(Finding(caveat.severity, caveat.code, f"{caveat.message} The design takes {figure}"))
    return analysis, notes


def free_floating(source: Deck) -> tuple[Deck, list[Finding]]:
    """The floater's deck with its platform set free, or the reason why it is no floater."""
    depth, simulation = source.site.depth, source.simulation
    if source.floater.hydro is None:
        raise InputError(
            "this deck is not floating: it has no hydrodynamics (CompHydro = 0); name the floater first and"
            " the turbine second",
            source.provenance.path,
        )
    if source.mooring is None and any(
        row["Jointzi"] <= _ON_SEABED - depth for row in source.floater.hydro.table("Joints")
    ):
        raise InputError(
            f"this deck is not floating: it stands on the seabed in {depth:g} m of water and has no mooring;"
            " name the floater first and the turbine second",
            source.provenance.path,
        )
    if simulation["CompSub"]:
        raise simulation.fault(
            "CompSub",
            "floatdeck cannot scale a SubDyn hull; use a floating deck whose platform is rigid, in ElastoDyn",
        )
    if source.mooring is None:
        raise simulation.fault(
            "CompMooring",
            "this deck has no mooring to take the layout of the new lines from; give one as"
            " mooring.source_file in a case",
        )
    locked = [key for key in MOTION_SWITCHES if not source.floater.platform[key]]
    notes = [
        note(
            "platform-freed",
            f"The source locks the platform ({', '.join(locked)}); the new deck has all six platform DOFs"
            " switched on.",
        )
    ]
    return with_platform(source, source.floater.platform.updated(dict.fromkeys(locked, True))), (
        notes if locked else []
    )
