"""The design loop: scale, tower, mooring and ballast settled together, then the controller."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from floatdeck.design import basis
from floatdeck.design.basis import Job
from floatdeck.design.control import detuning
from floatdeck.design.control.new_rosco import handed_to_rosco
from floatdeck.design.cost import cost_of
from floatdeck.design.hull import ballast, hydrodynamics, similarity
from floatdeck.design.hull.ballast import TooSmall
from floatdeck.design.hull.froude import scale_floater
from floatdeck.design.hull.scale_search import moment_scale, scale_for_tilt
from floatdeck.design.hull.semi import Semi, Unsuited, parts_from
from floatdeck.design.hull.yaw_spring import has_yaw_spring, with_yaw_period
from floatdeck.design.mooring import cables_and_bodies, chain
from floatdeck.design.mooring.source_lines import inherited_mooring
from floatdeck.design.mooring.station_keeping import Station
from floatdeck.design.mooring.tendons import TendonDesign
from floatdeck.design.run import environment
from floatdeck.design.run.channels import with_floating_channels
from floatdeck.design.run.time_steps import with_settled_steps
from floatdeck.design.turbine import tower
from floatdeck.design.turbine.rating import rating_of, scale_turbine
from floatdeck.errors import DesignError, InputError
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.members import draft
from floatdeck.model.hull.parts import Part, parts_of
from floatdeck.model.hull.potential_flow import Coefficients
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.statics import NoEquilibrium
from floatdeck.physics.hydro import hull_properties, panel_solver
from floatdeck.physics.mooring import materials
from floatdeck.physics.tower_resonance import resonant_band

Lines = Callable[[float], Inputs | None]  # the mooring at a scale
_OFFSET_SHARE = 0.15  # of the depth
_ROUNDS = 30


@dataclass(frozen=True)
class Design:
    """What `upscale` records of its work."""

    case: Case
    scale: float
    source: Analysis
    result: Analysis
    figures: dict[str, Any]
    notes: tuple[Finding, ...]


@dataclass(frozen=True)
class Moored:
    scale: float
    analysis: Analysis
    station: Station
    notes: tuple[Finding, ...] = ()


class Designer:
    """Froude's method. A subclass may change the hull's shape."""

    def __init__(self, job: Job) -> None:
        self.job, self.case, donor = job, job.case, environment.in_air(job.turbine)
        case, loads = job.case, job.case.loads
        source, self.notes = basis.afloat(environment.in_air(job.floater))
        if donor.turbine.aero and donor.turbine.aero.kind == "AeroDyn14":
            message = (
                "AeroDyn 14 cannot be the new turbine's aerodynamics; give a turbine deck that uses"
                " AeroDyn 15"
            )
            raise InputError(message, donor.turbine.aero.file, 1, "CompAero")
        old_rating = loads.source_rating_mw and 1e6 * loads.source_rating_mw
        self.rating = (
            case.rating * 1e6 if case.rating else rating_of(donor, old_rating if job.same_turbine else None)
        )
        if case.rating:
            donor, notes = scale_turbine(
                donor,
                self.rating,
                case.turbine_scaling,
                case.hub_height,
                old_rating if job.same_turbine else None,
            )
            self.notes += notes
        self.donor, self.hub_height = donor, case.hub_height or donor.turbine.hub_height
        self.source, old = basis.under_thrust(
            source, loads.source_thrust_n, old_rating, "old", "source_thrust_n"
        )
        self.turbine, new = basis.under_thrust(
            donor, loads.thrust_n, self.rating if case.rating or old_rating else None, "new", "thrust_n"
        )
        if self.hub_height <= donor.turbine.radius:
            raise DesignError(
                f"blades of {donor.turbine.radius:.1f} m on a hub at {self.hub_height:.1f} m strike the"
                " water; raise the hub",
                key="hub_height",
            )
        self.site, notes = environment.new_site(
            source, environment.in_air(job.turbine), case, self.hub_height, self.turbine.peak.wind
        )
        self.notes += old + new + notes
        self.moment_scale = moment_scale(
            self.source.peak.thrust * source.turbine.hub_height, self.turbine.peak.thrust * self.hub_height
        )
        self.offset_limit = case.limits.offset_m or _OFFSET_SHARE * self.site.depth
        self.pattern, self.keeps_fairlead_angle, self.widening = source, False, 1.0
        self._floater = basis.lightened(source.floater)
        if (case.hull.recompute or case.method != "froude") and not job.sizing_only:
            panel_solver.require_solver()

    @cached_property
    def tilt_limit(self) -> float:
        if self.case.limits.tilt_deg:
            return self.case.limits.tilt_deg
        try:
            tilt = self.source.loaded.pitch_deg
        except NoEquilibrium as problem:
            message = (
                f"in the source deck {problem.message}, so it has no tilt to keep; state limits.tilt_deg or a"
                " scale"
            )
            raise InputError(message, problem.file, problem.line) from None
        if tilt <= 0.01:
            raise InputError(
                f"the source leans {tilt:.2f}° at peak thrust, which cannot be kept; state limits.tilt_deg or"
                " a scale",
                key="scale",
            )
        return tilt

    def source_parts(self, key: str) -> list[Part]:
        """The source's hull, from the case or else from the deck's members, if they displace what it does."""
        hydro, stated = self.source.deck.floater.hydro, self.case.hull.members
        parts = parts_from(stated) if stated else parts_of(hydro) if hydro else []
        if not any(part.ends[0, 2] < 0 for part in parts):
            raise Unsuited(
                "the deck has no members that describe its hull; give them under hull.members in a case, or"
                " use plain froude",
                key=key,
            )
        hydrodynamics.check_volume(
            hull_properties.hydrostatics(parts).volume, self.source.hull.volume, "the members displace", key
        )
        return parts

    def floater_at(self, scale: float) -> Floater:
        return scale_floater(self._floater, scale)

    def keel(self, deck: Deck, scale: float) -> float:
        return scale * draft(self.source.deck)

    def analysed(self, deck: Deck) -> Analysis:
        return self.turbine.of(deck)

    def unmoored(self, scale: float) -> Deck:
        floater, donor, clearance = self.floater_at(scale), self.donor, self.case.limits.keel_clearance_m
        old_foot, foot = (part.platform.number("TowerBsHt") for part in (donor.floater, floater))
        turbine = tower.widened(
            tower.with_foot(donor.turbine, old_foot, foot, self.hub_height), self.widening
        )
        simulation = donor.simulation.updated(
            dict.fromkeys(("SubFile", "IceFile", "SoilFile"), UNUSED), CompSub=0, CompIce=0, CompSoil=0
        )
        if floater.dampers and donor.controller is None:
            raise InputError(
                "the floater's dampers need ServoDyn, which the turbine's deck has switched off",
                donor.provenance.path,
                key="CompServo",
            )
        cut = round(foot - old_foot - (self.hub_height - donor.turbine.hub_height), 4)
        deck = replace(
            donor,
            simulation=simulation,
            turbine=turbine,
            floater=floater,
            mooring=None,
            controller=tower.with_dampers_in_place(donor.controller, cut),
            site=environment.around_hull(self.site, scale),
        )
        if self.site.depth < (keel := self.keel(deck, scale)) + clearance:
            raise DesignError(
                f"the water is {self.site.depth:g} m deep, but at scale {scale:.3g} the draft is {keel:.1f} m"
                f" or more, and the keel needs {clearance:g} m under it; choose a deeper site or a smaller"
                " scale",
                key="depth",
            )
        return deck

    def floated(self, scale: float, lines: Lines, upright_only: bool = False) -> Analysis:
        """The whole deck at one scale, balanced and upright."""
        deck = ballast.balanced(replace(self.unmoored(scale), mooring=lines(scale)), self.case.ballast, scale)
        analysis = self.analysed(tower.with_fitted_shapes(deck))
        try:
            tilting = analysis.system.stiffness(analysis.system.undisplaced())[3:5, 3:5]
            if np.linalg.eigvalsh(tilting)[0] > 0 and (upright_only or analysis.loaded):
                return analysis
        except NoEquilibrium:
            pass
        masses = analysis.masses
        raise TooSmall(
            f"the hull cannot carry the turbine upright: a floater of {masses.floater.mass / 1e3:,.0f} t"
            f" under a turbine of {masses.turbine.mass / 1e3:,.0f} t has a metacentric height of"
            f" {analysis.metacentric_height:.1f} m, and capsizes at a thrust of"
            f" {analysis.peak.thrust / 1e3:,.0f} kN; raise the scale, or choose a smaller turbine",
            key="scale",
        )

    def fixed_scale(self) -> float | None:
        if self.case.scale == "moment":
            return round(self.moment_scale, 4)
        return (
            self.case.scale if not isinstance(self.case.scale, str) else 1.0 if self.source.is_tlp else None
        )

    def at_chosen_scale(self, lines: Lines, guess: float) -> tuple[float, Analysis]:
        if scale := self.fixed_scale():
            return scale, self.floated(scale, lines)
        tried: dict[float, Analysis] = {}

        def tilt_at(scale: float) -> float | DesignError:
            try:
                tried[scale] = self.floated(scale, lines)
            except TooSmall as refusal:
                return refusal
            return tried[scale].loaded.pitch_deg

        scale = scale_for_tilt(tilt_at, self.tilt_limit, guess)
        return scale, tried[scale]

    def _unsized(self, scale: float, analysis: Analysis, station: Station) -> Moored:
        missed = station.missed(analysis, self.case.limits, self.offset_limit)
        return Moored(
            scale,
            analysis,
            station,
            tuple(
                warning("limit-missed", f"The mooring was not sized, and misses {m.key}: {m.message}.")
                for m in missed
            ),
        )

    def with_chain(self, guess: float) -> Moored:
        design = chain.ChainDesign(
            self.pattern, self.site, self.case, self.offset_limit, self.keeps_fairlead_angle
        )
        changed = warning(
            "mooring-changed",
            "The source's mooring is not a chain catenary. The new one is, in the same pattern.",
        )
        scale, extra, sizing = self.fixed_scale() or guess, chain.Allowance(), None
        stated = self.case.mooring.line_length_m is not None
        for attempt in range(_ROUNDS):
            system = self.analysed(self.unmoored(scale)).system
            force = float(system.wind_load(self.turbine.peak, 0.0)[0])
            mass = self.site.water_density * system.hull.volume + float(
                system.hull.added_mass(np.zeros(1))[0, 0, 0]
            )
            try:
                sizing = design.stated(scale) if stated else design.size(scale, force, mass, extra, sizing)
            except DesignError:
                if self.fixed_scale():  # a hull that sinks or capsizes is the real reason
                    self.floated(scale, lambda _: None, upright_only=True)
                raise
            scale, analysis = self.at_chosen_scale(partial(design.laid_out, sizing), scale)
            station = Station.of(analysis)
            grade = design.least_grade(sizing, station.greatest_tension_n)
            strength = materials.chain_breaking_load(sizing.diameter, grade)
            station = replace(
                station,
                kind="chain",
                diameter_mm=rounded(1000 * sizing.diameter),
                grade=grade,
                breaking_load_n=strength,
            )
            if stated:
                return self._unsized(scale, analysis, station)
            missed = station.missed(analysis, self.case.limits, self.offset_limit)
            # The first round knows nothing of the tilt, so it may be within the limits and yet not be the least.
            if not missed and (attempt or station.greatest_offset_m > 0.96 * self.offset_limit):
                return Moored(scale, analysis, station, (changed,) * design.was_taut)
            extra = chain.allowing(extra, sizing, station)
        raise missed[0]

    def with_tendons(self) -> Moored:
        design, scale = (
            TendonDesign(self.source, self.site, self.case, self.offset_limit, self.tilt_limit),
            self.fixed_scale() or 1.0,
        )
        tendons = design.first_guess(scale)
        for _ in range(_ROUNDS):
            analysis = self.floated(scale, partial(design.laid_out, tendons))
            better = design.improved(tendons, analysis, scale)
            if better == tendons:
                strength, size = (
                    materials.rope_breaking_load(design.material, tendons.diameter),
                    rounded(1000 * tendons.diameter),
                )
                return Moored(
                    scale,
                    analysis,
                    replace(
                        Station.of(analysis),
                        kind=f"{design.material} tendon",
                        diameter_mm=size,
                        breaking_load_n=strength,
                    ),
                )
            tendons = better
        raise DesignError(
            f"no tendons meet all the limits at once after {_ROUNDS} tries; relax limits.tilt_deg or"
            " limits.residual_tension",
            key="limits",
        )

    def with_given_lines(self, guess: float) -> Moored:
        strategy, stated = self.case.mooring.strategy, self.job.mooring
        scale, analysis = self.at_chosen_scale(
            lambda at: stated or inherited_mooring(self.pattern, self.site, at, strategy == "froude"), guess
        )
        return self._unsized(
            scale, analysis, replace(Station.of(analysis), kind="stated" if stated else strategy)
        )

    def moored(self, guess: float) -> Moored:
        try:
            if self.job.mooring or self.case.mooring.strategy != "design":
                return self.with_given_lines(guess)
            return self.with_tendons() if self.source.is_tlp else self.with_chain(guess)
        except NoEquilibrium as problem:
            raise DesignError(
                f"at a thrust of {self.turbine.peak.thrust / 1e3:,.0f} kN from some heading,"
                f" {problem.message}; raise the scale",
                key="scale",
            ) from None

    def with_tower_clear(self, moored: Moored) -> Moored:
        while band := resonant_band(moored.analysis):
            self.widening = tower.widening_to_clear(moored.analysis, band, self.widening)
            moored = self.moored(moored.scale)
        return moored

    def _solved_anew(self, scale: float) -> dict[str, Coefficients]:
        if self.job.mesh is None:
            parts = hydrodynamics.scaled_parts(self.source_parts("hull.recompute"), scale)
            return hydrodynamics.solve_parts(parts, self.site, self.case.hull.panels, self.job.progress)
        mesh, mirrored = self.job.mesh
        hydrodynamics.check_volume(
            hydrodynamics.mesh_volume(mesh), self.source.hull.volume, "the mesh displaces", "hull.mesh"
        )
        return panel_solver.solve(
            panel_solver.standard_problem(mesh * scale, None, mirrored, self.site.depth, self.site.gravity),
            self.job.progress,
        )

    def finished(self, deck: Deck, scale: float) -> Deck:
        """The deck with the whole of its potential-flow data."""
        hydro, whole = deck.floater.hydro, scale_floater(self.source.deck.floater, scale).hydro
        assert hydro is not None and whole is not None
        hydro = hydro.updated(PotFile=whole["PotFile"], RdtnDT=DEFAULT)
        if self.case.hull.recompute:
            if hydro["PotMod"] != 1 or any(not row["PropPot"] for row in hydro.table("Members")):
                raise hydro.fault(
                    "PotMod",
                    "only a hull that is wholly of potential flow can be solved anew; leave out"
                    " hull.recompute",
                )
            hydrodynamics.require_one_body(hydro)
            bodies = self.analysed(deck).hull.bodies
            assert bodies is not None
            stiffness = panel_solver.stiffness_table(
                bodies.solutions[0].stiffness / (self.site.water_density * self.site.gravity)
            )
            hydro, notes = hydrodynamics.with_tables(hydro, {"hst": stiffness, **self._solved_anew(scale)})
        else:
            notes = environment.depth_findings(deck, scale * self.source.deck.site.depth)
        self.notes += notes
        return replace(deck, floater=replace(deck.floater, hydro=hydro))

    def run(self) -> Design:
        case, moored = self.case, self.moored(self.moment_scale)
        if case.tower.stiffen:
            moored = self.with_tower_clear(moored)
        scale, deck = moored.scale, moored.analysis.deck
        if self.pattern.mooring and deck.mooring and not self.job.mooring:
            self.notes += cables_and_bodies.findings(self.pattern.mooring, self.pattern.site, deck.mooring)
        if case.limits.tilt_deg and (tilt := moored.analysis.loaded.pitch_deg) > case.limits.tilt_deg:
            message = (
                f"the tilt is {tilt:.2f}°, over the limit of {case.limits.tilt_deg:g}°; relax it, or let"
                " froude find the scale"
            )
            raise DesignError(message, key="limits.tilt_deg")
        if (
            has_yaw_spring(deck)
            and deck.floater.potential_flow
            and (period := self.source.maybe(lambda: self.source.period("yaw")))
        ):
            deck = with_yaw_period(deck, period)
        if case.method == "froude" or not self.job.sizing_only:
            deck = self.finished(deck, scale)
        deck, replaced = environment.with_wind_over_rotor(deck, self.turbine.peak.wind)
        self.notes += replaced
        analysis = self.analysed(deck)
        deck, notes = detuning.detuned(analysis, case)
        deck = environment.ready_to_run(deck, analysis, moored.station.greatest_offset_m)
        deck = handed_to_rosco(deck) if case.rating else deck  # the floater's dampers too
        deck, changed = environment.for_time_marching(deck, case.site.duration_s)
        version = case.openfast_version or self.job.turbine.provenance.version
        deck, settled = with_settled_steps(deck, version, redesigned=True)
        notes += changed + settled
        result = self.analysed(with_floating_channels(deck))
        figures = self.figures(scale, result, moored.station)
        return Design(
            case, self.quoted_scale(scale), self.source, result, figures, (*self.notes, *moored.notes, *notes)
        )

    def quoted_scale(self, scale: float) -> float:
        return scale

    def steel_mass(self, result: Analysis, scale: float) -> float | None:
        """Known where the ballast is told apart from the hull."""
        tank = self.case.ballast.tank
        if tank:
            return (self.source.masses.platform.mass - tank.mass_kg) * scale**3
        return result.masses.platform.mass if self.source.masses.fill.mass else None

    def hull_figures(self, scale: float) -> dict[str, Any]:
        """A semi's main sizes, where its members describe one."""
        try:
            return Semi(hydrodynamics.scaled_parts(self.source_parts("hull"), scale)).sizes()
        except InputError:
            return {}

    def figures(self, scale: float, result: Analysis, station: Station) -> dict[str, Any]:
        new, steel = result.masses, self.steel_mass(result, scale)
        if steel is None:
            self.notes += similarity.light_hull(self.source, result, scale)
        ballast_mass = steel and new.floater.mass - new.dampers.mass - steel
        costs = (self.rating, new.turbine.mass, steel or 0.0, station.mass_kg, station.grade, self.case.cost)
        return {
            "method": self.case.method,
            "moment_scale": self.moment_scale,
            "froude": similarity.froude_figures(self.source, scale) if self.case.method == "froude" else None,
            "hull": {"steel_kg": steel, "ballast_kg": ballast_mass, **self.hull_figures(scale)},
            "mooring": asdict(station),
            "tower": {"widening": self.widening, "added_mass_kg": new.tower.mass * (1 - 1 / self.widening)},
            "cost": cost_of(*costs) if steel else None,
        }
