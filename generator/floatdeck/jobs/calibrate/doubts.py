"""Where a calibration should not be believed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from floatdeck.jobs.calibrate.fitted_inputs import SIZE_OF_A_CHANGE, FittedInput, Scales
from floatdeck.model.deck import MOTIONS, Deck
from floatdeck.model.findings import Finding, Origin, note, warning
from floatdeck.model.values import Array
from floatdeck.physics.decay.fit import Fit
from floatdeck.physics.decay.records import Decay

_QUICK = 7.0  # s
_FLAT = 0.1  # of a period
_TINY = 0.04  # of a usual release
_VISIBLE = 0.05  # of a record's RMS
_ALIKE = 0.9  # correlation
_POOR = 0.15  # of a record's RMS, beyond its noise
_LARGE_SHARE = 0.25  # of a motion's own stiffness, or of another input's value
_LARGE_DAMPING = 0.15  # of critical damping
_SUSPECTS = (
    *("the lines' lengths and stiffness, and the added mass",) * 2,
    "the waterplane area, the mass and the added mass",
    *("the height of the CoG, the inertia and the hydrostatics",) * 2,
    "the yaw inertia, the fairleads' radius and the lines' pretension",
)
_IN_WAVES = (
    "A fit in still water need not hold in waves. Viscous damping depends on the water's own motion, on the amplitude"
    " and on the Reynolds number, and AddBQuad acts on the hull's velocity alone."
)


def _inseparable(inputs: Sequence[FittedInput], fit: Fit) -> Iterator[Finding]:
    """An input is loose if its uncertainty would show in a record, were no other input to make up for it."""
    errors = np.sqrt(np.diag(fit.covariance))
    correlation = np.abs(fit.covariance / np.outer(errors, errors)) - np.eye(len(inputs))
    said: set[int] = set()
    for n, one in enumerate(inputs):
        other = int(correlation[n].argmax())
        if n in said:
            continue
        if errors[n] * fit.effects[n] > _VISIBLE and correlation[n, other] > _ALIKE:
            said.add(other)
            message = (
                f"The records cannot tell {one.name} from {inputs[other].name}: a change in one makes up for the other."
                " Fit one of them alone, or add a record that parts them, such as a decay from another amplitude."
            )
            yield warning("inputs-inseparable", message)
        elif errors[n] > 10:
            yield warning(
                "input-undetermined",
                f"The records say next to nothing of {one.name}. Leave it out of the fit.",
            )


def _of_input(one: FittedInput, change: float, error: float, scales: Scales) -> Iterator[Finding]:
    value, step = one.value(change), change * one.size
    if one.motion is None:
        if not one.matrix and abs(change) * SIZE_OF_A_CHANGE > _LARGE_SHARE:
            message = (
                f"{one.name} changes the floater's dynamics by over 25 %. The deck may be wrong elsewhere."
            )
            yield warning("large-correction", message)
        return
    inertia, omega, amplitude = (part[one.motion] for part in scales)
    motion = MOTIONS[one.motion]
    if one.matrix == "AddCLin":
        if abs(share := step / (inertia * omega**2)) > _LARGE_SHARE:
            message = (
                f"{one.name} changes the stiffness in {motion} by {share:+.0%}. The deck is probably wrong elsewhere;"
                f" look at {_SUSPECTS[one.motion]}, and at the record's scale."
            )
            yield warning("large-correction", message)
        return
    ratio = (
        step
        / (2 * inertia * omega)
        * (8 / (3 * np.pi) * omega * amplitude if one.matrix == "AddBQuad" else 1)
    )
    if abs(ratio) > _LARGE_DAMPING:
        message = (
            f"{one.name} changes the damping in {motion} by {ratio:+.0%} of critical. The deck is probably wrong"
            " elsewhere; look at the drag of members and lines."
        )
        yield warning("large-correction", message)
    if value < 0:
        grade, how = (
            (warning, "") if value < -2 * error * one.size else (note, ", though within its uncertainty of 0")
        )
        message = (
            f"The fit needs negative damping in {one.name}{how}. That can feed energy into the motion."
            " The deck's own drag may be too high; lower that, or leave this input out of the fit."
        )
        yield grade("negative-added-damping", message)


def _of_decay(decay: Mapping[str, Any]) -> Iterator[Finding]:
    origin, misfit = Origin(decay["file"]), decay["after"]["misfit"]
    if misfit > _POOR + decay["noise"] / decay["rms"]:
        message = (
            f"The fitted {decay['motion']} still differs from the record by {misfit:.0%} of its RMS. See the picture:"
            " the period may change with amplitude, the release may be unclean, or another input may need fitting."
        )
        yield warning("poor-fit", message, origin)
    if decay["excited_again"]:
        message = f"The motion is excited again after {decay['end_s']:.4g} s, so the rest of the record is not used."
        yield warning("decay-cut", message, origin)


def record_doubts(decay: Decay, usual: Array) -> Iterator[Finding]:
    """`usual` is the size of a usual release in each motion."""
    record, release, motion = decay.record, decay.release, MOTIONS[decay.motion]
    origin, period = Origin(record.name), release.oscillation.period
    if not decay.known.all():
        yield warning(
            "decay-gaps",
            f"Gaps take {(~decay.known).mean():.0%} of the decay, and are left out of the fit.",
            origin,
        )
    free = (record.time > release.time + period / 4) & (record.time < release.end)
    values, cycle = record.motions[decay.motion][free], period / float(np.median(np.diff(record.time)))
    if max((values == values.max()).sum(), (values == values.min()).sum()) > max(_FLAT * cycle, 3):
        message = (
            f"The peaks of {motion} are flat, as if the sensor was at its limit. Start the record later."
        )
        yield warning("decay-clipped", message, origin)
    if abs(release.displacement) < _TINY * usual[decay.motion]:
        message = f"The release in {motion} is very small. Check its unit, since AddBQuad depends on it."
        yield warning("small-release", message, origin)


def _left_out(deck: Deck, decays: Sequence[Mapping[str, Any]]) -> Iterator[str]:
    is_quick = any(
        one["record"]["period_s"] < _QUICK and one["motion"] in ("roll", "pitch") for one in decays
    )
    if is_quick and any(deck.turbine.structure[key] for key in ("FlapDOF1", "EdgeDOF", "DrTrDOF")):
        yield "the bending of the blades and the shaft, which shifts so quick a decay"
    hydro, mooring = deck.floater.hydro, deck.mooring
    if deck.has_dampers:
        yield "the motion of structural dampers"
    if mooring and any(mooring.get(key) for key in ("mu_kT", "mu_kA")):
        yield "the lines' friction on the seabed"
    if hydro and hydro["RdtnMod"] == 2:
        yield "the state-space model of radiation, in whose place the convolution stands"
    rows = (*hydro.table("AxialCoefs"), *hydro.table("Members")) if hydro else ()
    if any(
        row.cells.get("AxFDMod") or row.cells.get("FDMod") or row.cells.get("AxFDLoFSc", 1) != 1
        for row in rows
    ):
        yield "the one-sided or filtered drag of members"


def doubts(
    deck: Deck, inputs: Sequence[FittedInput], fit: Fit, decays: Sequence[Mapping[str, Any]], scales: Scales
) -> Iterator[Finding]:
    yield from _inseparable(inputs, fit)
    for one, change, error in zip(inputs, fit.changes, np.sqrt(np.diag(fit.covariance)), strict=True):
        yield from _of_input(one, change, error, scales)
    for decay in decays:
        yield from _of_decay(decay)
    if not fit.settled:
        yield warning("fit-unsettled", "The fit had not settled after its last round. Fit fewer inputs.")
    if missing := list(_left_out(deck, decays)):
        message = f"The simulated decays leave out {', and '.join(missing)}. Confirm the result in OpenFAST."
        yield warning("not-modelled", message)
    yield warning("still-water-fit", _IN_WAVES)
