"""Rebuild reference_decks/floaters from reference_decks/definitions.

    python scripts/build_reference_decks.py [NAME ...]

It needs the capytaine extra, and takes a few minutes for each floater that is not in the cache.
"""

from __future__ import annotations

import math
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import yaml
from generic_settings import inputs_of
from generic_turbine import Spec, generic_turbine, tip_speed_ratio
from scipy.optimize import brentq

from floatdeck.design.control import detuning
from floatdeck.design.control.new_rosco import with_new_rosco
from floatdeck.design.hull import ballast, hydrodynamics
from floatdeck.design.hull.semi import parts_from
from floatdeck.design.hull.yaw_spring import with_yaw_period
from floatdeck.design.run import initial_conditions
from floatdeck.design.turbine import tower
from floatdeck.formats.modules.translate import ENVIRONMENT_KEYS
from floatdeck.formats.syntax.layout import layout
from floatdeck.jobs.write_deck import write_deck
from floatdeck.model.case import BallastOptions, Case
from floatdeck.model.case_hull import MemberSpec
from floatdeck.model.case_limits import Limits
from floatdeck.model.deck import PLATFORM_KEYS, Controller, Deck, Floater, Site
from floatdeck.model.hull.parts import with_parts
from floatdeck.model.hull.potential_flow import PotentialFlow
from floatdeck.model.mooring.moordyn import moordyn_inputs
from floatdeck.model.values import Inputs, Row, Table, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro import hull_properties
from floatdeck.physics.rotor.steady_curve import Rotor, rotor_of
from floatdeck.physics.structure.rigid_body import Body, carried

ROOT = Path(__file__).resolve().parent.parent / "reference_decks"
_PANELS, _HEADING_STEP = 2400, 30.0


def _diagonal(values: list[float]) -> tuple[tuple[float, ...], ...]:
    return tuple(tuple(value if i == j else 0 for j in range(6)) for i, value in enumerate(values))


def _with_trapped_water(hydro: Inputs, sides: list[float]) -> Inputs:
    """Water shut in below the surface moves with the hull, as added mass, and gives no buoyancy."""
    volume, squares = math.prod(sides), np.square(sides)
    box = Body(volume, np.array([0, 0, -sides[2] / 2]), np.diag(volume * (squares.sum() - squares) / 12))
    added, tables = (
        carried(box.centre).T @ box.matrix() @ carried(box.centre),
        dict(hydro["PotFile"][0].tables),
    )
    radiation, stiffness = tables["1"].rows.copy(), tables["hst"].rows.copy()
    radiation[:, 3] += added[radiation[:, 1].astype(int) - 1, radiation[:, 2].astype(int) - 1]
    stiffness[(stiffness[:, 0] == stiffness[:, 1]) & np.isin(stiffness[:, 0], (4, 5)), 2] -= (
        volume * box.centre[2]
    )
    tables |= {"1": replace(tables["1"], rows=radiation), "hst": replace(tables["hst"], rows=stiffness)}
    return hydro.updated(PotFile=(PotentialFlow(tables),), PtfmVol0=(rounded(hydro["PtfmVol0"][0] - volume),))


def _floater(spec: Spec, platform: Inputs, site: Site) -> Floater:
    parts = parts_from([MemberSpec(**member) for member in spec["members"]])
    simple = Table(
        (Row({column.name: column.neutral or 0 for column in layout("HydroDyn")["SimpleCyl"].columns}),)
    )
    added = {
        "AddCLin": _diagonal([0] * 5 + [spec.get("yaw_spring_nm_rad", 0)]),
        "AddBLin": _diagonal(spec.get("linear_damping", [0] * 6)),
    }
    # Round members of the same section give the drag, unless the hull is a source for new shapes.
    hydro = with_parts(
        inputs_of("HydroDyn", spec["title"], {"SimpleCyl": simple, **added}),
        parts if spec.get("boxes") else [part.as_round() for part in parts],
        alone=False,
    )
    tables = hydrodynamics.solve_parts(parts, site, _PANELS, None, _HEADING_STEP)
    hydro = hydrodynamics.with_solved_parts(hydro, parts, tables)[0]
    if "trapped_water_m" in spec:
        hydro = _with_trapped_water(hydro, spec["trapped_water_m"])
    fill = (
        Row({"FillMList": tuple(group["members"]), "FillFSLoc": group["level_m"], "FillDens": 1025})
        for group in spec.get("fill", ())
    )
    stated = spec["platform"]
    if "centre_z_m" in stated:
        body = Body(
            1e3 * stated["mass_t"],
            np.array([0, 0, stated["centre_z_m"]]),
            np.diag([stated["tilt_inertia"]] * 2 + [stated["yaw_inertia"]]),
        )
    else:
        body = hull_properties.steel(
            parts, hull_properties.STEEL_DENSITY * 1e3 * stated["mass_t"] / hull_properties.steel(parts).mass
        )
    return Floater(
        ballast.as_platform(platform.updated(TowerBsHt=spec["tower"]["foot_m"]), body),
        hydro.updated(FillGroups=Table(tuple(fill))),
    )


def _moored(deck: Deck, spec: Spec, radius: float) -> Deck:
    fairlead, points, lines = spec["fairlead"], list[Row](), list[Row]()
    for at_fairlead, at_anchor in zip(
        fairlead["headings_deg"], spec["anchor"].get("headings_deg", fairlead["headings_deg"]), strict=True
    ):
        for name, reach, heading, z in (
            ("Fixed", radius, at_anchor, -deck.site.depth),
            ("Vessel", fairlead["radius_m"], at_fairlead, fairlead["z_m"]),
        ):
            x, y = (round(reach * turn(math.radians(heading)), 4) + 0.0 for turn in (math.cos, math.sin))
            points.append(Row({"ID": len(points) + 1, "Attachment": name, "X": x, "Y": y, "Z": z}))
        ends = {"AttachA": len(points) - 1, "AttachB": len(points), "NumSegs": spec.get("segments", 24)}
        lines.append(Row({"ID": len(lines) + 1, "LineType": "main", "UnstrLen": spec["length_m"], **ends}))
    return replace(
        deck,
        mooring=replace(
            moordyn_inputs([Row({"Name": "main", **spec["line"]})], points, lines),
            title=deck.simulation.title,
        ),
    )


def _anchor_radius(deck: Deck, spec: Spec) -> float:
    anchor = spec["anchor"]
    if isinstance(anchor.get("radius_m"), int | float):
        return float(anchor["radius_m"])

    def miss(radius: float) -> float:
        analysis = Analysis(_moored(deck, spec, radius))
        if "angle_deg" not in anchor:
            return analysis.budget.net
        line = analysis.system.undisplaced().tensions[0]
        return float(math.degrees(math.atan2(line.horizontal, line.down_on_b)) - anchor["angle_deg"])

    return round(float(brentq(miss, 0.8 * spec["length_m"], 1.1 * spec["length_m"])), 2)


def _on_land(spec: Spec, figures: Spec, induction: float) -> tuple[Deck, Rotor]:
    title, hub = spec["title"], figures["hub_height_m"]
    turbine = generic_turbine(figures, spec["tower"], induction, title)
    step = 0.025 if figures["radius_m"] > 50 else 0.0125  # a small blade's second mode is fast
    structure, platform = turbine.structure.split(PLATFORM_KEYS, "Platform")
    simulation, environment = inputs_of("OpenFAST", title, {"WtrDpth": spec["depth_m"], "DT": step}).split(
        ENVIRONMENT_KEYS, "OpenFAST"
    )
    heights = {
        "RefHt": hub,
        "RefHt_Uni": hub,
        "RefHt_Hawc": hub,
        "WindVziList": (hub,),
        "RefLength": 2 * figures["radius_m"],
    }
    sea = inputs_of("SeaState", title, {})
    site = Site(environment, inputs_of("InflowWind", "Steady wind", heights), sea)
    deck = Deck(
        simulation,
        replace(turbine, structure=structure),
        Floater(platform),
        None,
        Controller(inputs_of("ServoDyn", title, {})),
        site,
    )
    rotor = rotor_of(deck, 1e6 * figures["rating_mw"])
    assert rotor is not None
    return deck, replace(rotor, tip_speed_ratio=tip_speed_ratio(figures))


def build(name: str) -> Deck:
    spec = yaml.safe_load((ROOT / "definitions" / f"{name}.yaml").read_text())
    figures = yaml.safe_load((ROOT / "definitions" / "turbines.yaml").read_text())[spec["turbine"]]
    figures |= spec.get("turbine_changes", {})
    induction = brentq(
        lambda a: _on_land(spec, figures, a)[1].peak.thrust - 1e3 * figures["thrust_kn"], 0.2, 0.48, xtol=1e-5
    )
    deck, rotor = _on_land(spec, figures, round(induction, 4))
    deck = with_new_rosco(deck, rotor, 1e6 * figures["rating_mw"])
    deck = replace(deck, floater=_floater(spec, deck.floater.platform, deck.site))
    deck = _moored(deck, spec["mooring"], _anchor_radius(deck, spec["mooring"]))
    if spec.get("balance"):
        deck = ballast.balanced(deck, BallastOptions(), 1.0)
    deck = tower.with_fitted_shapes(deck)
    if "yaw_period_s" in spec:
        deck = with_yaw_period(deck, spec["yaw_period_s"])
    analysis = Analysis(deck)
    case = Case(floater=name, limits=Limits(**spec.get("limits", {})))
    return initial_conditions.ready_to_run(
        detuning.detuned(analysis, case)[0], analysis, analysis.loaded.offset
    )


def main(names: list[str]) -> None:
    for name in names or sorted(
        path.stem for path in (ROOT / "definitions").glob("*.yaml") if path.stem != "turbines"
    ):
        # Not `floatdeck.write`, which would name this machine's ROSCO library.
        print(write_deck(build(name), ROOT / "floaters" / name, "5.0", force=True).main_file, flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
