"""New potential-flow data for a hull whose old data no longer hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.deck import Site
from floatdeck.model.findings import Finding, warning
from floatdeck.model.hull.parts import Part
from floatdeck.model.hull.potential_flow import Coefficients, PotentialFlow
from floatdeck.model.values import DEFAULT, Array, Inputs, rounded
from floatdeck.physics.hydro import hull_properties, panel_mesh, panel_solver
from floatdeck.physics.hydro.panel_solver import Progress

_VOLUME = 0.03  # share by which a hull's description may miss the deck's displacement


def check_volume(volume: float, stated: float, what: str, key: str) -> None:
    if abs(volume / stated - 1) > _VOLUME:
        message = (
            f"{what} {volume:,.0f} m³ and the deck {stated:,.0f} m³, so they are not one hull; describe it"
            " under hull.members in a case"
        )
        raise InputError(message, key=key)


def solve_parts(
    parts: Sequence[Part], site: Site, count: int, progress: Progress | None, heading_step: float = 15.0
) -> dict[str, Coefficients]:
    hull, lid = panel_mesh.panels_of(parts, panel_mesh.panel_size(parts, count))
    return panel_solver.solve(
        panel_solver.standard_problem(
            hull, lid, panel_mesh.is_mirrored(parts), site.depth, site.gravity, heading_step
        ),
        progress,
    )


def mesh_volume(mesh: Array) -> float:
    return float(np.sum(panel_mesh.normals(mesh) * mesh.mean(axis=1))) / 3


def with_tables(hydro: Inputs, tables: dict[str, Coefficients]) -> tuple[Inputs, list[Finding]]:
    """`hydro` with these first-order tables alone, as one body at the origin."""
    old = {
        name
        for data in hydro["PotFile"]
        if isinstance(data, PotentialFlow)
        for name in (*data.tables, *data.state_spaces)
    }
    dropped = ", ".join(f".{name}" for name in sorted(old - set(tables)))
    hydro = hydro.updated(
        dict.fromkeys(("MnDrift", "NewmanApp", "DiffQTF", "SumQTF"), 0),
        PotMod=1,
        PotFile=(PotentialFlow(tables),),
        WAMITULEN=(1,),
        ExctnMod=1,
        RdtnMod=1,
        RdtnTMax=60,
        RdtnDT=DEFAULT,
    )
    message = (
        f"The hull was solved anew to first order, so the source's {dropped} files no longer hold, and are"
        " dropped with the loads that they gave."
    )
    return hydro, [warning("hydrodynamics-dropped", message)] if dropped else []


def with_solved_parts(
    hydro: Inputs, parts: Sequence[Part], tables: dict[str, Coefficients]
) -> tuple[Inputs, list[Finding]]:
    """As `with_tables`, with the hydrostatics of the parts."""
    statics = hull_properties.hydrostatics(parts)
    hydro, notes = with_tables(hydro, {"hst": panel_solver.stiffness_table(statics.stiffness), **tables})
    x, y = (round(float(value), 3) + 0.0 for value in statics.centre[:2])
    return hydro.updated(PtfmVol0=(rounded(statics.volume, 8),), PtfmCOBxt=(x,), PtfmCOByt=(y,)), notes


def require_one_body(hydro: Inputs) -> None:
    placed = any(hydro.array(key).any() for key in ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot"))
    if hydro["NBody"] > 1 or placed:
        raise hydro.fault(
            "NBody",
            "floatdeck solves a hull anew as one body at the origin; use froude without hull.recompute",
        )


def scaled_parts(parts: Sequence[Part], scale: float) -> list[Part]:
    return [replace(part, ends=part.ends * scale, widths=part.widths * scale) for part in parts]
