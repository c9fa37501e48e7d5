"""The design loop for the methods that change a semi's proportions."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from floatdeck.design.basis import Job
from floatdeck.design.hull import ballast, hydrodynamics
from floatdeck.design.hull.froude import scale_inputs
from floatdeck.design.hull.semi import Proportions, Semi, Unsuited
from floatdeck.design.methods import leimeister
from floatdeck.design.methods.sizing_problem import Afloat, Reshaping, Study, Topside
from floatdeck.design.mooring.cables_and_bodies import with_hull_moved
from floatdeck.design.turbine.rating import rating_of
from floatdeck.design.upscale import Designer
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.findings import warning
from floatdeck.model.hull.members import fill_groups
from floatdeck.model.hull.parts import Part, with_parts
from floatdeck.model.mooring.objects import Place, added
from floatdeck.model.values import UNUSED, Inputs, Row, Table
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties

_ADDED = ("AddF0", "AddCLin", "AddBLin", "AddBQuad")
_SAME_FLOOR = 0.5  # m
_WATER = 1025.0  # kg/m³ of ballast


def _with_tanks(hydro: Inputs, semi: Semi, filled: Mapping[float, float]) -> Inputs:
    """The outer columns as tanks, one group for each floor. `filled` maps a floor to its level."""
    floors: dict[float, list[int]] = {}
    for number, part in enumerate(semi.parts, 1):
        if part in (*semi.lowers, *semi.uppers):
            floors.setdefault(round(float(part.ends[0, 2]), 4), []).append(number)

    def level(floor: float) -> float:
        return next((round(z, 4) for at, z in filled.items() if abs(at - floor) < _SAME_FLOOR), floor)

    rows = (
        Row({"FillMList": tuple(ids), "FillFSLoc": level(floor), "FillDens": _WATER})
        for floor, ids in sorted(floors.items())
    )
    return hydro.updated(FillGroups=Table(tuple(rows)))


def _topside(analysis: Analysis, rating: float) -> Topside:
    deck = analysis.deck
    nodes = deck.turbine.aero.table("Tower") if deck.turbine.aero else Table()
    return Topside(
        rating,
        analysis.masses.turbine.mass,
        analysis.peak.thrust,
        deck.turbine.hub_height,
        nodes.rows[0]["TwrDiam"] if nodes else None,
    )


class Reshaper(Designer):
    """The hull is of members alone while it is sized, with analytic added mass, and is solved at the end."""

    def __init__(self, job: Job, method: Callable[[Study], Reshaping]) -> None:
        super().__init__(job)
        hydro, case = self.source.deck.floater.hydro, self.case
        assert hydro is not None
        if self.source.is_tlp:
            raise Unsuited(
                "the method is for a semi-submersible, and this is a TLP; use froude", key="method"
            )
        self.semi, self.change = Semi(self.source_parts("method")), Proportions()
        hydrodynamics.require_one_body(hydro)
        self.new_drag = False
        old = _topside(
            self.source,
            rating_of(self.source.deck, case.loads.source_rating_mw and 1e6 * case.loads.source_rating_mw),
        )
        new = _topside(self.analysed(self.unmoored(1.0)), self.rating)._replace(hub_height=self.hub_height)
        ratio = self.moment_scale**4
        if case.method.startswith("wu") and case.rating and job.same_turbine and not case.loads.thrust_n:
            ratio = (new.rating / old.rating) ** (case.turbine_scaling.moment_exponent / 2)
        heave = self.source.period("heave") or math.inf
        self.reshaping = method(Study(self.semi, old, new, ratio, heave, case.hull, self._afloat))
        self.change, self.new_drag = self.reshaping.proportions, self.reshaping.new_drag
        self.keeps_fairlead_angle = self.reshaping.keeps_fairlead_angle
        self.pattern = self._with_moved_fairleads(self.source.deck)
        if any(hydro.array(key).any() for key in _ADDED):
            message = (
                f"The source's added loads ({', '.join(key for key in _ADDED if hydro.array(key).any())}) are"
                " Froude-scaled by the cube root of the displacement; check that they suit the new shape."
            )
            self.notes.append(warning("added-load-estimated", message))

    def parts(self, semi: Semi) -> list[Part]:
        return leimeister.with_new_drag(self.semi.parts, semi.parts) if self.new_drag else semi.parts

    def floater_at(self, scale: float) -> Floater:
        source, semi = self.source.deck.floater, self.semi.reshaped(self.change)
        assert source.hydro is not None
        # The ballast starts out where the source has it, so that an unchanged hull is the source.
        filled = {
            self.change.height * min(m.ends[0, 2] for m in group.members): self.change.height * group.level
            for group in fill_groups(source.hydro, self.site.water_density)
            if group.members
        }
        hydro = _with_tanks(with_parts(source.hydro, self.parts(semi), alone=True), semi, filled).updated(
            PotMod=0, PotFile=(UNUSED,)
        )
        lengths = {
            key: round(source.platform.number(key) * self.change.height, 4)
            for key in ("TowerBsHt", "PtfmRefzt")
        }
        platform = source.platform.updated(lengths)
        dampers = tuple(self._moved_damper(one, source.platform, platform) for one in source.dampers)
        return Floater(ballast.as_platform(platform, hull_properties.steel(semi.parts)), hydro, dampers)

    def _moved(self, place: Place) -> Place:
        x, y, z = self.semi.moved(np.array(place, dtype=float), self.change).tolist()
        return x, y, z

    def _moved_damper(self, damper: Inputs, old: Inputs, new: Inputs) -> Inputs:
        """The damper in its column. Its place is given from the platform's reference point."""

        def place(inputs: Inputs, key: str) -> Place:
            return (
                inputs.number(key.format("x", "X")),
                inputs.number(key.format("y", "Y")),
                inputs.number(key.format("z", "Z")),
            )

        moved = self._moved(added(place(damper, "StC_P_{1}"), place(old, "PtfmRef{0}t")))
        offset = added(moved, place(new, "PtfmRef{0}t"), -1)
        return damper.updated({f"StC_P_{a}": round(v, 4) + 0.0 for a, v in zip("XYZ", offset, strict=True)})

    def keel(self, deck: Deck, scale: float) -> float:
        return self.semi.draft * self.change.height

    def _afloat(self, change: Proportions, under_new: bool) -> Afloat:
        self.change = change
        deck = (
            self.unmoored(1.0)
            if under_new
            else replace(self.source.deck, floater=self.floater_at(1.0), mooring=None)
        )
        system = Analysis(ballast.balanced(deck, self.case.ballast, 1.0)).system
        statics, total = hull_properties.hydrostatics(self.semi.reshaped(change).parts), system.masses.total
        specific = deck.site.water_density * deck.site.gravity
        pitch = specific * statics.stiffness[4, 4] - total.mass * deck.site.gravity * total.centre[2]
        return Afloat(float(pitch), float(statics.centre[2]))

    def _with_moved_fairleads(self, source: Deck) -> Deck:
        """The source's mooring with each fairlead on its new column, and all other points moved out as far."""
        assert source.mooring is not None
        return replace(source, mooring=with_hull_moved(source.mooring, source.site, self._moved))

    def fixed_scale(self) -> float:
        return 1.0

    def quoted_scale(self, scale: float) -> float:
        return self.reshaping.scale

    def finished(self, deck: Deck, scale: float) -> Deck:
        parts, sized, source = (
            self.parts(self.semi.reshaped(self.change)),
            deck.floater.hydro,
            self.source.deck.floater.hydro,
        )
        assert sized is not None and source is not None
        hydro = with_parts(source, parts, alone=False).updated(FillGroups=sized["FillGroups"])
        hydro, notes = hydrodynamics.with_solved_parts(
            hydro,
            parts,
            hydrodynamics.solve_parts(parts, self.site, self.case.hull.panels, self.job.progress),
        )
        growth = math.cbrt(hydro["PtfmVol0"][0] / self.source.hull.volume)
        hydro = hydro.merged(scale_inputs(source.split(_ADDED, "HydroDyn")[1], growth))
        self.notes += notes
        return ballast.balanced(
            replace(deck, floater=replace(deck.floater, hydro=hydro)), self.case.ballast, 1.0
        )

    def steel_mass(self, result: Analysis, scale: float) -> float:
        return result.masses.platform.mass

    def hull_figures(self, scale: float) -> dict[str, Any]:
        return {**self.semi.reshaped(self.change).sizes(), **self.reshaping.figures}
