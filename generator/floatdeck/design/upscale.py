"""The design loop: scale, tower, mooring and ballast settled together, then the controller."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from floatdeck.case import Case
from floatdeck.design import ballast, chain, detuning, setting, tower
from floatdeck.design.ballast import TooSmall
from floatdeck.design.froude import scale_floater
from floatdeck.design.inherited import inherited_mooring
from floatdeck.design.scale_search import moment_scale, scale_for_tilt
from floatdeck.design.tendons import TendonDesign
from floatdeck.design.yaw import has_yaw_spring, with_yaw_period
from floatdeck.errors import DesignError, InputError
from floatdeck.model.deck import MOTION_SWITCHES, Deck, Floater
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.members import draft
from floatdeck.model.potential import PotentialFlow
from floatdeck.model.values import DEFAULT, UNUSED, Inputs, rounded
from floatdeck.physics import materials
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.excitation import BAND_MARGIN, resonant_band
from floatdeck.physics.lines import EARTH
from floatdeck.physics.modes import mass_matrix
from floatdeck.physics.rotor import estimated_peak, rotor_of
from floatdeck.physics.statics import NoEquilibrium

_OFFSET_SHARE = 0.15  # of the depth
_ROUNDS = 30
_WIDEST_TOWER = 1.6
_LIGHT_HULL = 0.5  # of its Froude-scaled mass


@dataclass(frozen=True)
class Design:
    """What `upscale` records of its work."""

    case: Case
    scale: float
    source: Analysis
    result: Analysis
    figures: dict[str, Any]
    notes: tuple[Finding, ...]


def rotor_analysis(deck: Deck, thrust: float | None, rating: float | None) -> tuple[Analysis, str]:
    """The deck's analysis under its own peak thrust or a stated one, and what had to be assumed for that."""
    rotor = rotor_of(deck, rating) if deck.turbine.aero or deck.rosco else None
    if rotor:
        rotor = rotor.with_peak_thrust(thrust) if thrust else rotor
        return Analysis(deck, rotor), rotor.assumption
    peak = estimated_peak(deck, rating)
    assumption = "The deck has no blades that floatdeck can read. Thrust is estimated from the rotor's size"
    return Analysis(deck, peak=peak._replace(thrust=thrust or peak.thrust)), "" if thrust else assumption


def afloat(source: Deck) -> tuple[Deck, list[Finding]]:
    """The floater's deck with its platform set free, or the reason why it is no floater."""
    if source.floater.hydro is None or (source.mooring is None and source.simulation["CompSub"]):
        what = (
            "has no hydrodynamics (CompHydro = 0)"
            if source.floater.hydro is None
            else "stands on a SubDyn structure and has no mooring"
        )
        raise InputError(
            f"this deck is not floating: it {what}; name the floater first and the turbine second",
            source.provenance.path,
        )
    if source.simulation["CompSub"]:
        raise source.simulation.fault(
            "CompSub",
            "floatdeck cannot scale a SubDyn hull; use a deck whose platform is rigid, in ElastoDyn",
        )
    if source.mooring is None:
        message = "this deck has no mooring (CompMooring = 0) whose pattern could be kept; give one as mooring.source_file in a case"
        raise source.simulation.fault("CompMooring", message)
    locked = [key for key in MOTION_SWITCHES if not source.floater.platform[key]]
    notes = [
        note(
            "platform-freed",
            f"The source locks the platform ({', '.join(locked)}); the new deck is free in all six motions.",
        )
    ]
    return ballast.with_platform(
        source, source.floater.platform.updated(dict.fromkeys(locked, True))
    ), notes if locked else []


def _light(floater: Floater) -> Floater:
    """The floater with only the potential-flow tables that statics and modes need, for speed in the loop."""
    assert floater.hydro is not None
    data = (
        PotentialFlow({n: one.tables[n] for n in ("hst", "1")}) if isinstance(one, PotentialFlow) else one
        for one in floater.hydro["PotFile"]
    )
    return replace(floater, hydro=floater.hydro.updated(PotFile=tuple(data)))


class Designer:
    """Designs one floater for one turbine and site. A subclass may change the hull's shape."""

    def __init__(self, source: Deck, donor: Deck, case: Case, stated_mooring: Inputs | None = None) -> None:
        source, self.notes = afloat(source)
        self.case, self.donor, self.stated_mooring = case, donor, stated_mooring
        if donor.turbine.aero and donor.turbine.aero.kind == "AeroDyn14":
            raise InputError(
                "AeroDyn 14 cannot be the new turbine's aerodynamics; give a turbine deck that uses AeroDyn 15",
                donor.turbine.aero.file,
                1,
                "CompAero",
            )
        loads = case.loads
        self.source, old = rotor_analysis(
            source, loads.source_thrust_n, loads.source_rating_mw and 1e6 * loads.source_rating_mw
        )
        self.turbine, new = rotor_analysis(donor, loads.thrust_n, case.rating and 1e6 * case.rating)
        for assumption, analysis, whose, key in (
            (old, self.source, "old", "source_thrust_n"),
            (new, self.turbine, "new", "thrust_n"),
        ):
            if assumption:
                message = f"{assumption}: {analysis.peak.thrust / 1e3:,.0f} kN for the {whose} turbine. A case can state loads.{key}."
                self.notes.append(warning("thrust-estimated", message))
        self.hub_height = case.hub_height or donor.turbine.hub_height
        clearance = self.hub_height - donor.turbine.radius
        if clearance <= 0:
            raise DesignError(
                f"blades of {donor.turbine.radius:.1f} m on a hub at {self.hub_height:.1f} m strike the water; raise the hub",
                key="hub_height",
            )
        self.site, notes = setting.new_site(source, donor, case, self.hub_height, self.turbine.peak.wind)
        self.notes += notes
        self.moment_scale = moment_scale(
            self.source.peak.thrust * source.turbine.hub_height, self.turbine.peak.thrust * self.hub_height
        )
        self.offset_limit = case.limits.offset_m or _OFFSET_SHARE * self.site.depth
        self.widening = 1.0
        self.lines: dict[str, Any] = {}
        self._floater = _light(source.floater)

    @property
    def tilt_limit(self) -> float:
        if self.case.limits.tilt_deg:
            return self.case.limits.tilt_deg
        try:
            tilt = self.source.loaded.pitch_deg
        except NoEquilibrium as problem:
            raise InputError(
                f"in the source deck {problem.message}, so it has no tilt to keep; state limits.tilt_deg or a scale",
                problem.file,
                problem.line,
            ) from None
        if tilt <= 0.01:
            raise InputError(
                f"the source leans {tilt:.2f}° at peak thrust, which cannot be kept; state limits.tilt_deg or a scale",
                key="scale",
            )
        return tilt

    def floater_at(self, scale: float) -> Floater:
        return scale_floater(self._floater, scale)

    def analysed(self, deck: Deck) -> Analysis:
        return self.turbine.of(deck)

    def unmoored(self, scale: float) -> Deck:
        floater, donor = self.floater_at(scale), self.donor
        foot = floater.platform.number("TowerBsHt")
        turbine = tower.with_foot(
            donor.turbine, donor.floater.platform.number("TowerBsHt"), foot, self.hub_height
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
        deck = replace(
            donor,
            simulation=simulation,
            turbine=tower.widened(turbine, self.widening),
            floater=floater,
            mooring=None,
            site=self.site,
        )
        keel = max(draft(deck), scale * draft(self.source.deck))
        if self.site.depth < keel + self.case.limits.keel_clearance_m:
            raise DesignError(
                f"the water is {self.site.depth:g} m deep, but at scale {scale:.3g} the draft is {keel:.1f} m or more, and the keel needs "
                f"{self.case.limits.keel_clearance_m:g} m under it; choose a deeper site or a smaller scale",
                key="depth",
            )
        return deck

    def floated(self, scale: float, mooring: Callable[[float], Inputs]) -> Analysis:
        """The whole deck at one scale, balanced and upright."""
        deck = self.unmoored(scale)
        deck = ballast.balanced(replace(deck, mooring=mooring(scale)), self.case.ballast, scale)
        analysis = self.analysed(tower.with_fitted_shapes(deck))
        try:
            upright = (
                np.linalg.eigvalsh(analysis.system.stiffness(analysis.system.undisplaced())[3:5, 3:5])[0] > 0
                and analysis.loaded
            )
        except NoEquilibrium:
            upright = False
        if not upright:
            masses = analysis.masses
            raise TooSmall(
                f"the hull cannot carry the turbine upright: at scale {scale:.3g} a floater of {masses.floater.mass / 1e3:,.0f} t under a turbine of "
                f"{masses.turbine.mass / 1e3:,.0f} t has a metacentric height of {analysis.metacentric_height:.1f} m, and capsizes "
                f"at a thrust of {analysis.peak.thrust / 1e3:,.0f} kN; raise the scale",
                key="scale",
            )
        return analysis

    def fixed_scale(self) -> float | None:
        if self.case.scale == "moment":
            return round(self.moment_scale, 4)
        return (
            self.case.scale if not isinstance(self.case.scale, str) else 1.0 if self.source.is_tlp else None
        )

    def at_chosen_scale(self, mooring: Callable[[float], Inputs], guess: float) -> tuple[float, Analysis]:
        if scale := self.fixed_scale():
            return scale, self.floated(scale, mooring)
        tried: dict[float, Analysis] = {}

        def tilt_at(scale: float) -> float | DesignError:
            try:
                tried[scale] = self.floated(scale, mooring)
            except TooSmall as refusal:
                return refusal
            return tried[scale].loaded.pitch_deg

        scale = scale_for_tilt(tilt_at, self.tilt_limit, guess)
        return scale, tried[scale]

    def with_chain(self, guess: float) -> tuple[float, Analysis]:
        design, limits = (
            chain.ChainDesign(self.source.deck, self.site, self.case, self.offset_limit),
            self.case.limits,
        )
        if design.was_taut:
            self.notes.append(
                warning(
                    "mooring-changed",
                    "The source's mooring is not a chain catenary. The new one is, in the same pattern.",
                )
            )
        scale, extra, sizing = self.fixed_scale() or guess, chain.Allowance(), None
        for attempt in range(_ROUNDS):
            system = self.analysed(self.unmoored(scale)).system
            force = float(system.wind_load(self.turbine.peak, 0.0)[0])
            mass = self.site.water_density * system.hull.volume + float(
                system.hull.added_mass(np.zeros(1))[0, 0, 0]
            )
            stated = self.case.mooring.line_length_m is not None
            sizing = design.stated(scale) if stated else design.size(scale, force, mass, extra, sizing)
            scale, analysis = self.at_chosen_scale(
                lambda at, sizing=sizing: design.laid_out(sizing, at), scale
            )  # type: ignore[misc]
            self._record_lines(analysis)
            offset, tension, period = (
                self.lines[key]
                for key in ("greatest_offset_m", "greatest_tension_n", "loaded_surge_period_s")
            )
            grade = design.least_grade(sizing, tension)
            self.lines |= {"kind": "chain", "diameter_mm": rounded(1000 * sizing.diameter), "grade": grade}
            self.lines["breaking_load_n"] = materials.chain_breaking_load(sizing.diameter, grade)
            missed = self._missed_limits(analysis)
            # The first round knows nothing of the tilt, so it may be within the limits and yet not be the least.
            if stated or (not missed and (attempt or offset > 0.96 * self.offset_limit)):
                self.notes += [
                    warning("limit-missed", f"The stated mooring misses {miss.key}: {miss.message}.")
                    for miss in missed
                ]
                return scale, analysis
            extra = chain.allowing(
                extra,
                sizing,
                offset,
                tension,
                max(period, 0.0) or limits.surge_period_s,
                self.lines["anchor_uplift_n"] > 0,
            )
        raise missed[0]

    def with_tendons(self) -> tuple[float, Analysis]:
        design, scale = (
            TendonDesign(self.source, self.site, self.case, self.offset_limit, self.tilt_limit),
            self.fixed_scale() or 1.0,
        )
        tendons = design.first_guess(scale)
        for _ in range(_ROUNDS):
            analysis = self.floated(scale, lambda at, tendons=tendons: design.laid_out(tendons, at))  # type: ignore[misc]
            try:
                better = design.improved(tendons, analysis, scale)
            except NoEquilibrium:
                better = replace(tendons, pretension=1.3 * tendons.pretension)
            if better == tendons:
                self._record_lines(analysis)
                strength = materials.rope_breaking_load(design.material, tendons.diameter)
                self.lines |= {
                    "kind": f"{design.material} tendon",
                    "diameter_mm": rounded(1000 * tendons.diameter),
                    "breaking_load_n": strength,
                }
                return scale, analysis
            tendons = better
        raise DesignError(
            f"no tendons meet all the limits at once after {_ROUNDS} tries; relax limits.tilt_deg or limits.residual_tension",
            key="limits",
        )

    def with_given_lines(self, guess: float) -> tuple[float, Analysis]:
        def mooring(scale: float) -> Inputs:
            return self.stated_mooring or inherited_mooring(
                self.source.deck, self.site, scale, self.case.mooring.strategy == "froude"
            )

        scale, analysis = self.at_chosen_scale(mooring, guess)
        self._record_lines(analysis)
        self.lines["kind"] = "stated" if self.stated_mooring else self.case.mooring.strategy
        self.notes += [
            warning("limit-missed", f"The mooring was not sized, and misses {miss.key}: {miss.message}.")
            for miss in self._missed_limits(analysis)
        ]
        return scale, analysis

    def _record_lines(self, analysis: Analysis) -> None:
        mooring = analysis.system.mooring
        assert mooring is not None
        anchored = [n for n, line in enumerate(mooring.lines) if line.a.carrier == EARTH]
        worst = max(analysis.headings, key=lambda rest: max(found.greatest for found in rest.tensions))
        along = np.array([math.cos(worst.heading), math.sin(worst.heading)])
        compliance = float(along @ np.linalg.inv(analysis.system.stiffness(worst)[:6, :6])[:2, :2] @ along)
        types = mooring.inputs.table("LineTypes").by("Name")
        self.lines = {
            "anchors": len(anchored),
            "length_m": sum(line.cable.length for line in mooring.lines) / max(len(anchored), 1),
            "mass_kg": sum(
                line.cable.length * types[line.row["LineType"]]["MassDen"] for line in mooring.lines
            ),
            "anchor_radius_m": max(
                (math.hypot(*mooring.lines[n].a.position[:2]) for n in anchored), default=None
            ),
            "fairlead_radius_m": max(
                (
                    math.hypot(row["X"], row["Y"])
                    for row in mooring.inputs.table("Points")
                    if row["Attachment"] == "Vessel"
                ),
                default=None,
            ),
            "pretension_n": max(found.greatest for found in analysis.still.tensions),
            "greatest_tension_n": max(found.greatest for found in worst.tensions),
            "greatest_offset_m": max(rest.offset for rest in analysis.headings),
            "anchor_uplift_n": max(
                [0.0, *(rest.tensions[n].up_on_a for rest in analysis.headings for n in anchored)]
            ),
            "loaded_surge_period_s": 2
            * math.pi
            * math.sqrt(max(mass_matrix(analysis.system, 0.0)[0, 0] * compliance, 0.0)),
            **dict.fromkeys(("diameter_mm", "grade", "breaking_load_n")),
        }

    def _missed_limits(self, analysis: Analysis) -> list[DesignError]:
        lines, limits = self.lines, self.case.limits
        period = min(lines["loaded_surge_period_s"], analysis.period("surge") or math.inf)
        share = lines["greatest_tension_n"] / (lines["breaking_load_n"] or math.inf)
        tests = [
            (
                lines["greatest_offset_m"] > self.offset_limit,
                "limits.offset_m",
                f"the offset is {lines['greatest_offset_m']:.1f} m, over {self.offset_limit:.1f} m",
            ),
            (
                share > limits.tension,
                "limits.tension",
                f"the tension is {share:.0%} of the breaking load, over {limits.tension:.0%}",
            ),
        ]
        if not analysis.is_tlp:
            tests.append(
                (
                    period < limits.surge_period_s,
                    "limits.surge_period_s",
                    f"the surge period is {period:.0f} s, under {limits.surge_period_s:.0f} s",
                )
            )
            tests.append(
                (
                    lines["anchor_uplift_n"] > 0,
                    "no anchor uplift",
                    f"an anchor is lifted with {lines['anchor_uplift_n'] / 1e3:.0f} kN",
                )
            )
        return [DesignError(message, key=key) for failed, key, message in tests if failed]

    def moored(self, guess: float) -> tuple[float, Analysis]:
        if self.stated_mooring or self.case.mooring.strategy != "design":
            return self.with_given_lines(guess)
        return self.with_tendons() if self.source.is_tlp else self.with_chain(guess)

    def with_tower_clear(self, scale: float, analysis: Analysis) -> tuple[float, Analysis]:
        kept = list(self.notes)
        while band := resonant_band(analysis):
            frequency = 1 / (analysis.period("tower") or math.inf)
            # Frequency grows at most as the diameter to the power 1.5, so this step does not overshoot.
            self.widening = (
                math.ceil(200 * self.widening * ((1 + BAND_MARGIN) * band.high / frequency) ** (2 / 3) + 0.5)
                / 200
            )
            if self.widening > _WIDEST_TOWER:
                message = f"the tower is at {frequency:.3f} Hz and does not clear {band.name}, up to {band.high:.3f} Hz, within {_WIDEST_TOWER} times its diameter; lower the hub"
                raise DesignError(message, key="tower.stiffen")
            self.notes = list(kept)
            scale, analysis = self.moored(scale)
        return scale, analysis

    def first_guess(self) -> float:
        return self.moment_scale

    def finished(self, deck: Deck, scale: float) -> Deck:
        """The deck with the whole of its potential-flow data."""
        hydro, whole = deck.floater.hydro, scale_floater(self.source.deck.floater, scale).hydro
        assert hydro is not None and whole is not None
        self.notes += setting.depth_findings(deck, scale * self.source.deck.site.depth)
        return replace(deck, floater=replace(deck.floater, hydro=hydro.updated(PotFile=whole["PotFile"])))

    def run(self) -> Design:
        case = self.case
        scale, analysis = self.moored(self.first_guess())
        if case.tower.stiffen:
            scale, analysis = self.with_tower_clear(scale, analysis)
        if case.limits.tilt_deg and (tilt := analysis.loaded.pitch_deg) > case.limits.tilt_deg:
            message = f"at scale {scale:g} the tilt is {tilt:.2f}°, over the limit of {case.limits.tilt_deg:g}°; relax it, or let the scale be found"
            raise DesignError(message, key="limits.tilt_deg")
        deck = analysis.deck
        if has_yaw_spring(deck) and (period := self.source.maybe(lambda: self.source.period("yaw"))):
            deck = with_yaw_period(deck, period)
        deck = self.finished(deck, scale)
        assert deck.floater.hydro is not None
        analysis = self.analysed(
            replace(deck, floater=replace(deck.floater, hydro=deck.floater.hydro.updated(RdtnDT=DEFAULT)))
        )
        deck, notes = detuning.detuned(analysis, case)
        deck = setting.ready_to_run(deck, analysis, self.lines["greatest_offset_m"])
        if case.site.duration_s:
            deck = replace(deck, simulation=deck.simulation.updated(TMax=case.site.duration_s))
        result = self.analysed(deck)
        figures = self.figures(scale, result)
        return Design(case, scale, self.source, result, figures, (*self.notes, *notes))

    def figures(self, scale: float, result: Analysis) -> dict[str, Any]:
        old, new = self.source.masses, result.masses
        froude = {
            "floater_mass_kg": old.floater.mass * scale**3,
            "cog_z_m": float(old.total.centre[2]) * scale,
            "displacement_m3": self.source.hull.volume * scale**3,
            "draft_m": draft(self.source.deck) * scale,
            "tilt_deg": self.source.maybe(lambda: self.source.loaded.pitch_deg),
        }
        if new.floater.mass < _LIGHT_HULL * froude["floater_mass_kg"]:
            message = (
                f"The floater weighs {new.floater.mass / 1e3:,.0f} t, under half of its Froude-scaled {froude['floater_mass_kg'] / 1e3:,.0f} t. "
                "Check that the bare hull can be this light."
            )
            self.notes.append(warning("light-hull", message))
        return {
            "moment_scale": self.moment_scale,
            "froude": froude,
            "mooring": self.lines,
            "tower_widening": self.widening,
        }
