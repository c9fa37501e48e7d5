"""Whether a hull's potential-flow data still hold, and new data where they do not."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.deck import Deck, Site
from floatdeck.model.findings import Finding, note, warning
from floatdeck.model.hull.members import draft
from floatdeck.model.hull.parts import Part
from floatdeck.model.hull.potential_flow import Coefficients, PotentialFlow
from floatdeck.model.values import DEFAULT, Array, Inputs, rounded
from floatdeck.physics.hydro import hull_properties, panel_mesh, panel_solver
from floatdeck.physics.hydro.panel_size import panel_size
from floatdeck.physics.hydro.panel_solver import Progress
from floatdeck.physics.hydro.waves import wave_number

_DEPTH_MATTERS = 0.05  # share by which a wavelength may differ
LONG_WAVES = 1.3  # times the peak period; a JONSWAP sea has little energy beyond
_FEW_FREQUENCIES = np.array([0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.85, 1.05, 1.4, 3.0])  # rad/s
_HEADING_STEP = 15.0  # degrees
_VOLUME = 0.03  # share by which a hull's description may miss the deck's displacement


def check_volume(volume: float, stated: float, what: str, key: str) -> None:
    """Raise `InputError` if a described hull's `volume` is too far from the deck's `stated` one (m³)."""
    if abs(volume / stated - 1) > _VOLUME:
        message = (
            f"{what} {volume:,.0f} m³ and the deck {stated:,.0f} m³, so they are not the same hull; describe"
            " it under hull.members in a case"
        )
        raise InputError(message, key=key)


def solve_parts(
    parts: Sequence[Part],
    site: Site,
    count: int,
    progress: Progress | None,
    heading_step: float = _HEADING_STEP,
    *,
    roughly: bool = False,
) -> dict[str, Coefficients]:
    """Mesh the hull with about `count` panels, and solve it at the site's depth, as WAMIT tables.

    `heading_step` is in degrees. `roughly` solves too few frequencies for OpenFAST, but enough to judge the hull by.
    """
    hull, lid = panel_mesh.panels_of(parts, panel_size(parts, count))
    mirrored = panel_mesh.is_mirrored(parts)
    problem = panel_solver.standard_problem(hull, lid, mirrored, site.depth, site.gravity, heading_step)
    if roughly:
        problem = replace(problem, frequencies=_FEW_FREQUENCIES, headings=problem.headings[::2])
    return panel_solver.solve(problem, progress)


def mesh_volume(mesh: Array) -> float:
    """The volume (m³) between a wetted panel mesh and the waterplane, by the divergence theorem."""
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
        f"The hull's first-order hydrodynamics were recomputed, so the source's {dropped} files no longer"
        " apply. They are dropped, and the new deck lacks the loads that they gave."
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


def with_wave_excitation(deck: Deck) -> tuple[Deck, list[Finding]]:
    """A deck made for linearization or free decay may leave the waves' loads off, and a site needs them."""
    hydro = deck.floater.hydro
    if hydro is None or hydro["PotMod"] != 1 or hydro["ExctnMod"]:
        return deck, []
    message = "ExctnMod = 0 became 1, since the design must bear the loads of the site's waves."
    floater = replace(deck.floater, hydro=hydro.updated(ExctnMod=1))
    return replace(deck, floater=floater), [note("excitation-on", message, hydro.origin("ExctnMod"))]


def require_one_body(hydro: Inputs) -> None:
    """Raise `InputError` unless the potential-flow model is one body, unrotated, at the origin."""
    placed = any(hydro.array(key).any() for key in ("PtfmRefxt", "PtfmRefyt", "PtfmRefzt", "PtfmRefztRot"))
    if hydro["NBody"] > 1 or placed:
        raise hydro.fault(
            "NBody",
            "floatdeck can recompute the hydrodynamics only of one body at the origin; use froude without"
            " hull.recompute",
        )


def scaled_parts(parts: Sequence[Part], scale: float) -> list[Part]:
    """The parts with their positions and widths times `scale`; wall thicknesses stay."""
    return [replace(part, ends=part.ends * scale, widths=part.widths * scale) for part in parts]


def depth_findings(deck: Deck, solved_for: float) -> list[Finding]:
    """How far the depth that the potential-flow data stand for is from the site's, and whether that matters."""
    site, sea = deck.site, deck.site.sea
    if not deck.floater.potential_flow or sea is None or math.isclose(solved_for, site.depth, rel_tol=0.01):
        return []
    period = LONG_WAVES * (sea.number("WaveTp") or 10.0)
    data, real = (
        2 * math.pi / float(wave_number(np.array([2 * math.pi / period]), h, site.gravity)[0])
        for h in (solved_for, site.depth)
    )
    gaps = [depth - draft(deck) for depth in (solved_for, site.depth)]
    message = (
        f"The potential-flow data stand for {solved_for:.0f} m of water, if they were solved at the source's"
        f" depth; the site has {site.depth:.0f} m. A {period:.0f} s wave is {data:.0f} m long in the data and"
        f" {real:.0f} m at the site ({data / real - 1:+.1%})"
    )
    # The seabed adds to heave's added mass once it is nearer than the hull is wide.
    size = deck.floater.hydro.array("PtfmVol0").sum() ** (1 / 3) if deck.floater.hydro else 0.0
    near = min(gaps) < size and max(gaps) > 1.25 * min(gaps)
    if near:
        message += (
            f", and the keel is {gaps[0]:.0f} m off the seabed in the data and {gaps[1]:.0f} m at the site"
        )
    if near or abs(data / real - 1) > _DEPTH_MATTERS:
        return [
            warning(
                "hydrodynamic-depth",
                message
                + ". Recompute the hydrodynamics at this depth (hull.recompute in a case) before trusting"
                " its response in long waves.",
            )
        ]
    return [
        note(
            "hydrodynamic-depth",
            message + f", which is under the {_DEPTH_MATTERS:.0%} at which it starts to matter.",
        )
    ]
