"""Motion in waves: response amplitude operators, with drag linearised for the deck's sea."""

from __future__ import annotations

import numpy as np

from floatdeck.model.values import Array
from floatdeck.physics.coupled.statics import System
from floatdeck.physics.hydro.potential_flow import Complex
from floatdeck.physics.hydro.waves import components


def _motions(
    system: System, stiffness: Array, omega: Array, heading: float, drag: Array | float, damping: Array
) -> Complex:
    hull, structure, free = system.hull, system.structure, system.free
    w = omega[:, None, None]
    matrix = stiffness - w**2 * structure.mass + 1j * w * structure.damping
    matrix[:, :6, :6] += -(w**2) * hull.added_mass(omega) + 1j * w * (hull.damping(omega) + damping)
    load = np.zeros((len(omega), structure.size), dtype=complex)
    load[:, :6] = hull.strips.excitation(omega, heading, drag) + (
        hull.bodies.excitation(omega, heading) if hull.bodies else 0
    )
    motions = np.zeros_like(load)
    motions[:, free] = np.linalg.solve(matrix[:, free][:, :, free], load[:, free, None])[..., 0]
    return motions[:, :6]


def raos(system: System, stiffness: Array, omega: Array) -> Complex:
    """The six motions per metre of wave amplitude (m/m, rad/m), with no wind, for the sea's heading."""
    sea, hull = system.deck.site.sea, system.hull
    heading = sea.number("WaveDir") if sea else 0.0
    frequencies, variances = components(sea, 60) if sea else (np.zeros(0), np.zeros(0))
    drag: Array | float = 0.0
    damping = np.zeros((6, 6))
    for attempt in range(20 if len(frequencies) else 0):
        velocities = (
            1j * frequencies[:, None] * _motions(system, stiffness, frequencies, heading, drag, damping)
        )
        new_drag, new = hull.strips.linear_drag(frequencies, heading, velocities, variances)
        new = new + (hull.bodies.drag_damping(velocities, variances) if hull.bodies else 0)
        if np.allclose(np.diag(new), np.diag(damping), rtol=0.01, atol=1.0):
            break
        share = 0.6 if attempt else 1.0
        drag, damping = drag + share * (new_drag - drag), damping + share * (new - damping)
    return _motions(system, stiffness, omega, heading, drag, damping)
