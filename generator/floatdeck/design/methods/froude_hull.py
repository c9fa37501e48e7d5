"""The geometrically similar hull (Di Carlo et al. 2024)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from floatdeck.design.basis import Basis
from floatdeck.design.hull import hydrodynamics, similarity
from floatdeck.design.hull.semi import Semi
from floatdeck.design.methods.hull_method import HullSummary
from floatdeck.errors import InputError
from floatdeck.model.deck import Deck, Floater
from floatdeck.model.dimensions.froude import scale_floater
from floatdeck.model.findings import Finding
from floatdeck.model.hull.members import draft
from floatdeck.model.hull.potential_flow import Coefficients, PotentialFlow
from floatdeck.model.values import DEFAULT, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import panel_solver


@dataclass(frozen=True, eq=False)
class FroudeHull:
    """Every input of the floater follows its Froude power of the scale. See `HullMethod`."""

    basis: Basis
    keeps_fairlead_angle = False

    @property
    def fixed_scale(self) -> float | None:
        """The stated scale, that of the moments (eq. 7), or 1 for a TLP; None if the tilt decides it."""
        scale = self.basis.case.scale
        if scale == "moment":
            return round(self.basis.moment_scale, 4)
        return scale if not isinstance(scale, str) else 1.0 if self.basis.source.is_tlp else None

    @property
    def mooring_source(self) -> Deck:
        """The source deck as it is, since its fairleads scale with the hull."""
        return self.basis.source.deck

    @cached_property
    def _for_statics(self) -> Floater:
        """The source's floater with only the tables that statics and periods need, for speed in the loop."""
        floater = self.basis.source.deck.floater
        assert floater.hydro is not None
        data = (
            PotentialFlow({n: one.tables[n] for n in ("hst", "1")}) if isinstance(one, PotentialFlow) else one
            for one in floater.hydro["PotFile"]
        )
        return replace(floater, hydro=floater.hydro.updated(PotFile=tuple(data)))

    def floater(self, scale: float) -> Floater:
        """The Froude-scaled floater before ballasting, with the data that statics and periods need."""
        return scale_floater(self._for_statics, scale)

    def draft(self, scale: float) -> float:
        """The depth of the keel at `scale` (m)."""
        return scale * draft(self.basis.source.deck)

    def _solved_tables(self, scale: float) -> dict[str, Coefficients]:
        basis, job = self.basis, self.basis.job
        if job.mesh is None:
            parts = hydrodynamics.scaled_parts(basis.source_parts("hull.recompute"), scale)
            return hydrodynamics.solve_parts(parts, basis.site, basis.case.hull.panels, job.progress)
        mesh, mirrored = job.mesh
        hydrodynamics.check_volume(
            hydrodynamics.mesh_volume(mesh), basis.source.hull.volume, "the mesh displaces", "hull.mesh"
        )
        problem = panel_solver.standard_problem(
            mesh * scale, None, mirrored, basis.site.depth, basis.site.gravity
        )
        return panel_solver.solve(problem, job.progress)

    def _solved_anew(self, deck: Deck, hydro: Inputs, scale: float) -> tuple[Inputs, list[Finding]]:
        if hydro["PotMod"] != 1 or any(not row["PropPot"] for row in hydro.table("Members")):
            raise hydro.fault(
                "PotMod",
                "the hydrodynamics can be recomputed only for a hull that is modelled wholly by potential"
                " flow; leave out hull.recompute",
            )
        hydrodynamics.require_one_body(hydro)
        bodies, site = Analysis(deck).hull.bodies, self.basis.site
        assert bodies is not None
        stiffness = panel_solver.stiffness_table(
            bodies.solutions[0].stiffness / (site.water_density * site.gravity)
        )
        return hydrodynamics.with_tables(hydro, {"hst": stiffness, **self._solved_tables(scale)})

    def with_hydrodynamics(self, deck: Deck, scale: float) -> tuple[Deck, list[Finding]]:
        """The deck with all its potential-flow data: scaled, or recomputed under `hull.recompute`."""
        source = self.basis.source.deck
        hydro, whole = deck.floater.hydro, scale_floater(source.floater, scale).hydro
        assert hydro is not None and whole is not None
        hydro = hydro.updated(PotFile=whole["PotFile"], RdtnDT=DEFAULT)
        if self.basis.case.hull.recompute:
            hydro, notes = self._solved_anew(deck, hydro, scale)
        else:
            notes = hydrodynamics.depth_findings(deck, scale * source.site.depth)
        return replace(deck, floater=replace(deck.floater, hydro=hydro)), notes

    def summary(self, result: Analysis, scale: float) -> HullSummary:
        """Steel mass (kg), dimensions (m) and the figures of pure similarity, for summary.json."""
        source, tank = self.basis.source, self.basis.case.ballast.tank
        steel = result.masses.platform.mass if source.masses.fill.mass else None
        if tank:
            steel = (source.masses.platform.mass - tank.mass_kg) * scale**3
        try:
            sizes = Semi(hydrodynamics.scaled_parts(self.basis.source_parts("hull"), scale)).sizes()
        except InputError:  # its members do not describe a semi
            sizes = {}
        notes = similarity.light_hull(source, result, scale) if steel is None else []
        return HullSummary(scale, steel, sizes, similarity.froude_figures(source, scale), tuple(notes))
