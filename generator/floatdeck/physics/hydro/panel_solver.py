"""Added mass, damping, wave loads and far field of a panel mesh, by Capytaine (Ancellin and Dias 2019)."""

from __future__ import annotations

import hashlib
import importlib.metadata
import io
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from floatdeck.errors import InputError
from floatdeck.model.hull.potential_flow import INFINITE_FREQUENCY, ZERO_FREQUENCY, Coefficients
from floatdeck.model.values import Array, rounded
from floatdeck.physics.hydro import seabed
from floatdeck.physics.hydro.far_field import FarField, amplitudes
from floatdeck.resources import cache_folder
from floatdeck.version import own_version

Progress = Callable[[float, float], None]
_NAMES = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
_DEEP = 5.0  # k h beyond which the seabed is not felt, if the keel is well clear of it too
_SHALLOW = 0.135  # k h below which Capytaine's own fit of the Green function fails
_DIGITS = 5
_NOISE = 1e-7  # of a table's largest value


@dataclass(frozen=True, eq=False)
class Problem:
    """What the panel solver is given: hull and lid panels (m), the water, frequencies and wave headings."""

    hull: Array  # panels, n × 4 × 3
    lid: Array | None  # None has the solver make one
    mirrored: bool
    depth: float
    gravity: float
    frequencies: Array
    headings: Array  # degrees

    @property
    def draft(self) -> float:
        """The depth of the lowest panel corner (m)."""
        return -float(self.hull[:, :, 2].min())

    def key(self) -> str:
        """The name of the cached solution: a hash of the problem and of the programs' versions."""
        versions = [importlib.metadata.version("capytaine"), own_version()]
        digest = hashlib.sha256(repr((self.mirrored, self.depth, self.gravity, versions)).encode())
        for values in (
            self.hull,
            np.zeros(0) if self.lid is None else self.lid,
            self.frequencies,
            self.headings,
        ):
            digest.update((np.round(values, 5) + 0.0).tobytes())
        return digest.hexdigest()[:32]


def require_solver() -> None:
    """Raise `InputError`, with how to install it, if Capytaine is missing."""
    try:
        importlib.metadata.version("capytaine")
    except importlib.metadata.PackageNotFoundError:
        raise InputError(
            'new hydrodynamics need Capytaine; install it with pip install "floatdeck[capytaine]"'
        ) from None


def _body(cpt: Any, problem: Problem) -> Any:
    def mesh(panels: Array) -> Any:
        return cpt.Mesh(panels.reshape(-1, 3), np.arange(4 * len(panels)).reshape(-1, 4), auto_check=False)

    def halved(whole: Any) -> Any:
        return (
            cpt.ReflectionSymmetricMesh(whole.clipped(origin=(0, 0, 0), normal=(0, -1, 0)), plane="xOz")
            if problem.mirrored
            else whole
        )

    hull = mesh(problem.hull).immersed_part()
    lid = hull.generate_lid() if problem.lid is None else mesh(problem.lid) if len(problem.lid) else None
    return cpt.FloatingBody(
        halved(hull),
        cpt.rigid_body_dofs(rotation_center=(0, 0, 0)),
        lid_mesh=halved(lid) if lid and lid.nb_faces else None,
    )


def _green_function(cpt: Any, problem: Problem) -> Any:
    """Capytaine's, with our fit of the seabed's part at a site too shallow for its own, or wherever that fails."""
    from capytaine.green_functions.abstract_green_function import GreenFunctionEvaluationError
    from capytaine.tools import prony_decomposition

    # Its fit samples at random points, and the same input must give the same bytes.
    prony_decomposition.RNG = np.random.default_rng(0)
    green = cpt.Delhommeau()
    prony = green.find_best_exponential_decomposition
    lowest = float(problem.frequencies.min())
    shallow = lowest**2 * problem.depth / problem.gravity < _SHALLOW * np.tanh(_SHALLOW)

    def fit(kh: float) -> Any:
        if not shallow:
            with suppress(GreenFunctionEvaluationError):
                return prony(kh)
        return seabed.green_function_terms(kh)

    green.find_best_exponential_decomposition = fit
    return green


@contextmanager
def _explained(problem: Problem, stage: str) -> Iterator[None]:
    """Whatever goes wrong in the solver, as a message. Its errors have no common base."""
    try:
        yield
    except Exception as failure:
        if isinstance(failure, ImportError):
            advice = 'install it again with pip install --force-reinstall "capytaine>=3.0"'
        elif isinstance(failure, MemoryError):
            advice = "lower hull.panels, or give a coarser hull.mesh"
        elif isinstance(failure, OSError):
            advice = "set CAPYTAINE_CACHE_DIR to a folder that it can write to"
        else:
            advice = (
                "look for members or panels that overlap, try another hull.panels, or use froude without"
                " hull.recompute"
            )
        reason = " ".join(str(failure).split()).rstrip(".") or type(failure).__name__
        raise InputError(
            f"Capytaine failed {stage}, on {len(problem.hull):,} panels in {problem.depth:g} m of water"
            f" ({reason}); {advice}",
            key="hull",
        ) from failure


def _at_frequency(
    cpt: Any, solver: Any, body: Any, problem: Problem, omega: float
) -> tuple[Array, Array, Any]:
    """Added mass, damping over the frequency, and the wave loads by heading."""
    from capytaine.bem.airy_waves import froude_krylov_force

    deep = omega**2 / problem.gravity * problem.depth > _DEEP and problem.depth > 2.5 * problem.draft
    water = {
        "omega": omega,
        "water_depth": np.inf if deep else problem.depth,
        "rho": 1.0,
        "g": problem.gravity,
    }
    added, damping = np.zeros((2, 6, 6))
    loads = np.zeros((len(problem.headings), 6), dtype=complex)
    for j, name in enumerate(_NAMES):
        result = solver.solve(
            cpt.RadiationProblem(body=body, radiating_dof=name, **water),
            keep_details=False,
            _check_wavelength=False,
        )
        added[:, j] = [float(result.added_masses[other]) for other in _NAMES]
        if np.isfinite(omega):
            damping[:, j] = [float(result.radiation_dampings[other]) / omega for other in _NAMES]
    for h, heading in enumerate(np.radians(problem.headings) if np.isfinite(omega) else ()):
        diffraction = cpt.DiffractionProblem(body=body, wave_direction=heading, **water)
        scattered, incident = (
            solver.solve(diffraction, keep_details=False, _check_wavelength=False).forces,
            froude_krylov_force(diffraction),
        )
        # Capytaine's time factor is exp(-iωt), and WAMIT's is its conjugate.
        loads[h] = np.conj([scattered[name] + incident[name] for name in _NAMES]) / problem.gravity
    if not all(np.isfinite(part).all() for part in (added, damping, loads)):
        raise ArithmeticError("its results are not numbers")
    return added, damping, loads


def _started(problem: Problem) -> tuple[Any, Any, Any]:
    """Capytaine, its solver and the body."""
    with _explained(problem, "to start"):
        import capytaine as cpt

        logging.getLogger("capytaine").setLevel(logging.ERROR)
        solver = cpt.BEMSolver(green_function=_green_function(cpt, problem), method="direct")
        return cpt, solver, _body(cpt, problem)


def _solve(problem: Problem, progress: Progress | None) -> dict[str, Array]:
    """Coefficients for water of unit density. The last frequency is the infinite one."""
    cpt, solver, body = _started(problem)
    with _explained(problem, "to start"):
        # At infinite frequency there are no irregular frequencies to remove, and a lid on the surface is singular.
        bare = cpt.FloatingBody(body.mesh, cpt.rigid_body_dofs(rotation_center=(0, 0, 0)))
    omegas, results = [*problem.frequencies.tolist(), np.inf], []
    for n, omega in enumerate(omegas, 1):
        finite = np.isfinite(omega)
        with _explained(problem, f"at {omega:g} rad/s" if finite else "at infinite frequency"):
            results.append(_at_frequency(cpt, solver, body if finite else bare, problem, omega))
        if progress:
            progress(n, len(omegas))
    added, damping, loads = (np.array(part) for part in zip(*results, strict=True))
    return {"added": added, "damping": damping, "real": loads[:-1].real, "imaginary": loads[:-1].imag}


def _waves_sent_out(cpt: Any, solver: Any, body: Any, problem: Problem, omega: float) -> Any:
    """The far field of each of the six motions, and then of waves from each heading on the hull held still."""
    # Waves this short reach neither the seabed nor a keel that is near it.
    deep = omega**2 / problem.gravity * problem.depth > _DEEP
    water = {"omega": omega, "water_depth": np.inf if deep else problem.depth, "g": problem.gravity}
    causes = [cpt.RadiationProblem(body=body, radiating_dof=name, **water) for name in _NAMES]
    causes += [
        cpt.DiffractionProblem(body=body, wave_direction=heading, **water)
        for heading in np.radians(problem.headings)
    ]
    mesh, wet = body.mesh_including_lid, body.hull_mask
    waves = amplitudes(
        mesh.faces_centers[wet],
        (mesh.faces_normals * mesh.faces_areas[:, None])[wet],
        np.array([solver.solve(cause, _check_wavelength=False).potential[wet] for cause in causes]),
        np.array([cause.boundary_condition[wet] for cause in causes]),
        omega,
        problem.depth,
        problem.gravity,
    )
    if not np.isfinite(waves).all():
        raise ArithmeticError("its results are not numbers")
    return waves


def _solve_far_field(problem: Problem, progress: Progress | None) -> dict[str, Array]:
    cpt, solver, body = _started(problem)
    waves = []
    for n, omega in enumerate(problem.frequencies.tolist(), 1):
        with _explained(problem, f"at {omega:g} rad/s"):
            waves.append(_waves_sent_out(cpt, solver, body, problem, omega))
        if progress:
            progress(n, len(problem.frequencies))
    return {"real": np.real(waves), "imaginary": np.imag(waves)}


def _cached(key: str, names: tuple[str, ...], solution: Callable[[], dict[str, Array]]) -> dict[str, Array]:
    path = cache_folder() / f"{key}.npz"
    # The cache only saves time, so one that is damaged or cannot be written is passed over.
    with suppress(Exception), np.load(path) as stored:
        return {name: stored[name] for name in names}
    solved, packed = solution(), io.BytesIO()
    np.savez_compressed(packed, allow_pickle=False, **solved)
    with suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        scratch = path.with_suffix(f".{os.getpid()}")
        scratch.write_bytes(packed.getvalue())
        scratch.replace(path)
    return solved


def _table(rows: list[list[float]]) -> Coefficients:
    return Coefficients(np.array(rows, dtype=float), _DIGITS)


def _require_solvable(problem: Problem) -> None:
    require_solver()
    if problem.draft >= problem.depth:
        # Capytaine would cut the hull off at the seabed, and solve what is left.
        raise InputError(
            f"the hull's panels reach {problem.draft:.1f} m down, and the water is {problem.depth:g} m deep;"
            " choose a deeper site or a smaller scale",
            key="depth",
        )


def solve(problem: Problem, progress: Progress | None = None) -> dict[str, Coefficients]:
    """The .1 and .3 tables, for a WAMITULEN of 1.

    The zero-frequency rows, which OpenFAST demands and never uses, repeat the lowest frequency's: in finite depth
    heave has no such limit.
    """
    _require_solvable(problem)
    solved = _cached(
        problem.key(), ("added", "damping", "real", "imaginary"), lambda: _solve(problem, progress)
    )
    added, damping = ((solved[name] + solved[name].transpose(0, 2, 1)) / 2 for name in ("added", "damping"))
    periods = [rounded(2 * np.pi / omega, 6) for omega in problem.frequencies]
    size = np.sqrt(np.abs(np.diag(added[0]))) + _NOISE
    # A coupling that is small against its two modes is the mesh's noise.
    pairs = [
        (i, j)
        for i in range(6)
        for j in range(6)
        if i == j or np.abs(added[:, i, j]).max() > 1e-3 * size[i] * size[j]
    ]
    radiation = [
        [
            period,
            i + 1,
            j + 1,
            rounded(added[n, i, j], _DIGITS),
            rounded(damping[n, i, j], _DIGITS) * (period > 0) + 0.0,
        ]
        for n, period in ((0, ZERO_FREQUENCY), (-1, INFINITE_FREQUENCY), *enumerate(periods))
        for i, j in pairs
    ]
    loads = solved["real"] + 1j * solved["imaginary"]
    loads[np.abs(loads) < _NOISE * np.abs(loads).max()] = 0
    excitation = [
        [
            period,
            heading,
            i + 1,
            *(
                rounded(float(part), _DIGITS)
                for part in (abs(load), np.degrees(np.angle(load)), load.real, load.imag)
            ),
        ]
        for period, at_period in zip(periods, loads, strict=True)
        for heading, at_heading in zip(problem.headings.tolist(), at_period, strict=True)
        for i, load in enumerate(at_heading)
    ]
    return {"1": _table(radiation), "3": _table(excitation)}


def far_field(problem: Problem, progress: Progress | None = None) -> FarField:
    """The waves that the hull sends out. They do not depend on its mass or its mooring."""
    _require_solvable(problem)
    solved = _cached(
        f"{problem.key()}-far", ("real", "imaginary"), lambda: _solve_far_field(problem, progress)
    )
    waves = solved["real"] + 1j * solved["imaginary"]
    return FarField(
        problem.frequencies, problem.headings, problem.depth, problem.gravity, waves[:, :6], waves[:, 6:]
    )


def stiffness_table(stiffness: Array) -> Coefficients:
    """A 6×6 hydrostatic stiffness as the rows of a WAMIT .hst file."""
    return Coefficients(
        np.array([[i + 1, j + 1, rounded(stiffness[i, j])] for i in range(6) for j in range(6)])
    )


def standard_problem(
    hull: Array, lid: Array | None, mirrored: bool, depth: float, gravity: float, heading_step: float = 15.0
) -> Problem:
    """Frequencies to 3 rad/s: close enough together for a 60 s radiation memory where the damping varies."""
    frequencies = np.round(np.concatenate([np.arange(1, 33) * 0.05, 1.6 + np.arange(1, 15) * 0.1]), 3)
    return Problem(hull, lid, mirrored, depth, gravity, frequencies, np.arange(-180.0, 180.1, heading_step))
