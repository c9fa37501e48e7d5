"""Which hull method a case names."""

from __future__ import annotations

from floatdeck.design.basis import Basis
from floatdeck.design.least_cost.hull import least_cost_semi
from floatdeck.design.methods import kikuchi, leimeister, wu
from floatdeck.design.methods.froude_hull import FroudeHull
from floatdeck.design.methods.hull_method import HullMethod
from floatdeck.design.methods.reshaped_semi import reshaped_semi
from floatdeck.model.case import LEAST_COST
from floatdeck.model.findings import Finding
from floatdeck.physics.hydro import panel_solver

SHAPE_METHODS = {
    "wu-both": wu.radius_and_distance,
    "wu-distance": wu.distance_alone,
    "leimeister": leimeister.size,
    "kikuchi": kikuchi.size,
}


def hull_method(basis: Basis) -> tuple[HullMethod, list[Finding]]:
    """The case's method, ready for the design loop, and what it had to assume."""
    case = basis.case
    if (case.hull.recompute or case.method != "froude") and not basis.job.sizing_only:
        panel_solver.require_solver()  # before the long work
    if case.method == "froude":
        return FroudeHull(basis), []
    if case.method == LEAST_COST:
        return least_cost_semi(basis)
    return reshaped_semi(basis, SHAPE_METHODS[case.method])
