"""Motion in waves: response amplitude operators, with drag linearised for the deck's sea."""

from __future__ import annotations

import numpy as np

from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.hydro.drag import MemberDrag
from floatdeck.physics.hydro.hull import Hull
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.waves import components


def excitation_of(hull: Hull, omega: Array, heading: float) -> Complex:
    return hull.strips.excitation(omega, heading) + (
        hull.bodies.excitation(omega, heading) if hull.bodies else 0
    )


def _motions(system: System, stiffness: Array, omega: Array, excitation: Complex, damping: Array) -> Complex:
    hull, structure, free = system.hull, system.structure, system.free
    w = omega[:, None, None]
    matrix = stiffness - w**2 * structure.mass + 1j * w * structure.damping
    matrix[:, :6, :6] += -(w**2) * hull.added_mass(omega) + 1j * w * (hull.damping(omega) + damping)
    load = np.zeros((len(omega), structure.size), dtype=complex)
    load[:, :6] = excitation
    motions = np.zeros_like(load)
    motions[:, free] = np.linalg.solve(matrix[:, free][:, :, free], load[:, free, None])[..., 0]
    return motions[:, :6]


def _linear_drag(system: System, stiffness: Array, drag: MemberDrag, heading: float) -> tuple[Array, Array]:
    """As `MemberDrag.linearised` gives it, for the motion in the deck's own sea, and with AddBQuad."""
    sea = system.deck.site.sea
    bodies = system.hull.bodies
    still = drag.current(lambda heights: np.zeros((len(heights), 3)))
    loads, damping = drag.linearised(still, still)
    omega, variances = components(sea, 60) if sea else (np.zeros(0), np.zeros(0))
    if not len(omega):
        return loads, damping
    water = drag.water_velocity(omega, heading)
    excitation = excitation_of(system.hull, omega, heading)
    for attempt in range(20):
        velocities = (
            1j * omega[:, None] * _motions(system, stiffness, omega, excitation + water @ loads, damping)
        )
        new_loads, new = drag.linearised(still, drag.speeds(water, velocities, variances, np.zeros((6, 6))))
        if bodies:
            new = new + bodies.drag_damping_at(((variances * velocities.T) @ velocities.conj()).real)
        if np.allclose(np.diag(new), np.diag(damping), rtol=0.01, atol=1.0):
            break
        share = 0.6 if attempt else 1.0
        loads = loads + share * (new_loads - loads)
        damping = damping + share * (new - damping)
    return loads, damping


def raos(system: System, stiffness: Array, omega: Array) -> Complex:
    """The six motions per metre of wave amplitude (m/m, rad/m), with no wind, for the sea's heading."""
    sea = system.deck.site.sea
    heading = sea.number("WaveDir") if sea else 0.0
    drag = MemberDrag(system.hull.strips)
    loads, damping = _linear_drag(system, stiffness, drag, heading)
    excitation = excitation_of(system.hull, omega, heading) + drag.water_velocity(omega, heading) @ loads
    return _motions(system, stiffness, omega, excitation, damping)
