"""Second-order wave loads from the tables that the deck switches on, as a mean and a spectrum (Pinkster 1980)."""

from __future__ import annotations

import math

import numpy as np

from floatdeck.errors import Unmodelled
from floatdeck.model.hull.potential_flow import Coefficients
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.hydro.potential_flow import Complex, PotentialBodies, interpolate
from floatdeck.physics.structure.rigid_body import turned

STEP = 0.02  # rad/s
OMEGA = np.linspace(STEP, 160 * STEP, 160)
_WIDEST_GAP = 45.0  # degrees between a table's headings, beyond which interpolation shrinks the load too much


def _resampled(known: Array, values: Complex) -> Complex:
    """`values` at OMEGA along their first axis. OpenFAST takes them as zero beyond the table."""
    inside = (known[0] <= OMEGA) & (known[-1] >= OMEGA)
    return np.asarray((interpolate(OMEGA, known, values).T * inside).T)


class SecondOrder:
    """The deck's drift and sum-frequency loads. A table with no headings around the waves' is turned to it."""

    def __init__(self, bodies: PotentialBodies, sea: Inputs) -> None:
        self.bodies, self.sea, hydro = bodies, sea, bodies.hydro
        self.drift_key = next((key for key in ("DiffQTF", "NewmanApp", "MnDrift") if hydro[key]), None)
        if len(bodies.solutions) > 1 and (self.drift_key or hydro["SumQTF"]):
            key = self.drift_key or "SumQTF"
            raise Unmodelled(
                "floatdeck does not model second-order loads on separate bodies", *hydro.origin(key), key
            )
        self._tables: dict[tuple[str, float], Complex] = {}

    def lacking(self, heading: float) -> Coefficients | None:
        """A table that is switched on and has no waves on both sides of `heading` (deg); OpenFAST refuses that."""
        hydro = self.bodies.hydro
        drift = hydro[self.drift_key] if self.drift_key else 0
        names = [f"{drift}{'d' * (drift > 9)}"] * bool(drift) + [f"{hydro['SumQTF']}s"] * bool(
            hydro["SumQTF"]
        )
        for table in (self.bodies.solutions[0].data.tables[name] for name in names):
            known = table.rows[:, table.rows.shape[1] - 7]
            if (heading - known.min() + 1e-6) % 360 > np.ptp(known) + 2e-6:
                return table
        return None

    def _table(self, name: str, heading: float) -> tuple[Complex, float]:
        """Loads per squared amplitude at each pair of OMEGA, or at each one, and the heading that they are for."""
        solution = self.bodies.solutions[0]
        rows, factor, modes = solution.table(name)
        paired = rows.shape[1] == 9
        headings = rows[:, 1 + paired : 3 + paired]
        along = (headings[:, 0] == headings[:, 1]) & (rows[:, 0] > 0) & (modes[:, 0] >= 0)
        if not along.any():
            raise Unmodelled("the table has no waves that run one way", *solution.data.tables[name].origin())
        known = np.unique(headings[along, 0])
        past = heading if known[0] <= heading <= known[-1] else (heading - known[0]) % 360 + known[0]
        above = int(np.searchsorted(known, past))
        if (
            above < len(known)
            and known[above] > past
            and (gap := known[above] - known[above - 1]) <= _WIDEST_GAP
        ):
            low, high = (self._table(name, float(known[n]))[0] for n in (above - 1, above))
            return high + (low - high) * (known[above] - past) / gap, heading
        nearest = float(known[np.abs((known - heading + 180) % 360 - 180).argmin()])
        if (name, nearest) not in self._tables:
            kept = along & (headings[:, 0] == nearest)
            loads = solution.gravity * factor[kept] * (rows[kept, -2] + 1j * rows[kept, -1])
            frequencies, where = np.unique(2 * np.pi / rows[kept, : 1 + paired], return_inverse=True)
            where, mode = where.reshape(-1, 1 + paired).T, modes[kept, 0]
            table = np.zeros((*[len(frequencies)] * (1 + paired), solution.modes), dtype=complex)
            if paired:  # half a table is completed by symmetry
                table[where[1], where[0], mode] = loads.conj() if name.endswith("d") else loads
            table[(*where, mode)] = loads
            table = _resampled(frequencies, (table @ self.bodies.to_bodies).astype(complex))
            self._tables[name, nearest] = (
                _resampled(frequencies, table.swapaxes(0, 1)).swapaxes(0, 1) if paired else table
            )
        return self._tables[name, nearest], nearest

    def _spread(self, omega: Array, bands: list[Complex], low: float, high: float) -> Complex:
        """Cross-spectra at `omega`, from those at each multiple of STEP, within these cut-offs."""
        within = (omega >= low) & (omega <= min(high, STEP * (len(bands) - 1)))
        return np.asarray(
            interpolate(omega, np.arange(len(bands), dtype=float) * STEP, np.array(bands))
            * within[:, None, None]
        )

    def drift(self, spectrum: Array, heading: float, omega: Array) -> tuple[Array, Complex]:
        """The mean load, and the 6 × 6 cross-spectrum of slow drift at `omega`, in a sea of `spectrum` at OMEGA."""
        none = np.zeros((len(omega), 6, 6), dtype=complex)
        if self.drift_key is None:
            return np.zeros(6), none
        number = self.bodies.hydro[self.drift_key]
        table, own_heading = self._table(f"{number}{'d' * (number > 9)}", heading)
        diagonal = np.einsum("iik->ik", table).real if table.ndim == 3 else table.real
        turn = turned(math.radians(heading - own_heading))
        mean = turn @ (2 * STEP * spectrum @ diagonal)
        if self.drift_key == "MnDrift":
            return mean, none
        low, high = self.sea.number("WvLowCOffD"), self.sea.number("WvHiCOffD")
        newman = self.drift_key == "NewmanApp"
        if newman:  # in Standing's form and with no cut-offs, as OpenFAST has it
            low, high = 0.0, float(OMEGA[-1])
        count = min(len(OMEGA) - 1, math.ceil(high / STEP) + 1)
        lower = np.flatnonzero(spectrum)
        upper = lower + np.arange(count)[:, None]  # for each difference frequency
        inside, upper = upper < len(OMEGA), np.minimum(upper, len(OMEGA) - 1)
        if newman:
            pairs = np.sign(diagonal[upper]) * np.sqrt(np.maximum(diagonal[upper] * diagonal[lower], 0))
        else:
            pairs = table[upper, lower]
        weights = 8 * STEP * inside * spectrum[upper] * spectrum[lower]
        bands = turn @ ((pairs * weights[..., None]).swapaxes(1, 2) @ pairs.conj()) @ turn.T
        return mean * (low <= 0), self._spread(omega, list(bands + 0j) or [none[0]], low, high)

    def springing(self, spectrum: Array, heading: float, omega: Array) -> Complex:
        """The 6 × 6 cross-spectrum of the sum-frequency loads at `omega`."""
        number = self.bodies.hydro["SumQTF"]
        if not number:
            return np.zeros((len(omega), 6, 6), dtype=complex)
        table, own_heading = self._table(f"{number}s", heading)
        turn, count = turned(math.radians(heading - own_heading)), len(OMEGA)
        weights, bands = (
            4 * STEP * np.outer(spectrum, spectrum)[:, ::-1],
            [np.zeros((6, 6), dtype=complex)] * 2,
        )
        for offset in range(count - 1, -count, -1):
            pairs = np.diagonal(table[:, ::-1], offset)
            bands.append(turn @ ((pairs * np.diagonal(weights, offset)) @ pairs.conj().T) @ turn.T)
        return self._spread(omega, bands, self.sea.number("WvLowCOffS"), self.sea.number("WvHiCOffS"))
