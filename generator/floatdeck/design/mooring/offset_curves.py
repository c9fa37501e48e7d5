"""A quick model of a spread mooring in plan, for the search: the full statics then check what it finds."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from floatdeck.model.values import Array

_DIRECTIONS = np.radians(np.arange(0, 360, 5))
_AROUND = np.column_stack([np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)])


class Segment(NamedTuple):
    """A part of a leg: length (m), weight in water (N/m), EA (N), and a clump weight at its lower end (N)."""

    length: float
    weight: float  # N/m in water
    stiffness: float
    load: float = 0.0  # N hanging at its lower end


class LegShape(NamedTuple):
    """A leg at each horizontal tension. Its last segment is taken to be long enough to reach the seabed."""

    tension: Array
    span: Array
    top: Array  # vertical tension at the fairlead
    lifted: Array  # length of the last segment that is off the seabed


def segment_ends(
    segments: list[Segment], tension: Array, top: Array
) -> tuple[list[Array], list[Array], Array]:
    """How far out and down each segment ends, and the length of the last that hangs."""
    spans, drops, vertical = [np.zeros_like(top)], [np.zeros_like(top)], top
    for n, (length, weight, stiffness, load) in enumerate(segments, 1):
        hanging = np.where(vertical > 0, length, 0.0)
        if weight > 0:
            hanging = vertical / weight if n == len(segments) else np.minimum(length, vertical / weight)
        lower = vertical - weight * hanging
        arc = tension / weight * (np.arcsinh(vertical / tension) - np.arcsinh(lower / tension))
        spans.append(spans[-1] + arc + length - hanging + tension * length / stiffness)
        drops.append(
            drops[-1]
            + (vertical + lower)
            * hanging
            * (1 / (np.hypot(tension, vertical) + np.hypot(tension, lower)) + 0.5 / stiffness)
        )
        vertical = np.where(hanging >= length, np.maximum(lower - load, 0.0), 0.0)
    return spans[1:], drops[1:], hanging


def leg_catenary(segments: list[Segment], height: float, tension: Array) -> LegShape:
    """The shape of a leg whose fairlead is `height` (m) above the seabed, at each horizontal `tension` (N)."""
    heaviest = max(segment.weight for segment in segments)
    low = np.zeros_like(tension)
    high = np.sqrt(heaviest * height * (heaviest * height + 2 * tension)) + sum(
        abs(s.load) + abs(s.weight) * s.length for s in segments[:-1]
    )
    for _ in range(26):
        top = (low + high) / 2
        short = segment_ends(segments, tension, top)[1][-1] < height
        low, high = np.where(short, top, low), np.where(short, high, top)
    spans, _, lifted = segment_ends(segments, tension, (low + high) / 2)
    return LegShape(tension, spans[-1], (low + high) / 2, lifted)


class Excursion(NamedTuple):
    """The worst of all headings."""

    offset: float
    tensions: list[float]  # horizontal, of each leg
    stiffness: float  # along the load


def excursion(
    curves: list[LegShape], directions: Array, pretensions: Array, force: float, reach: float
) -> Excursion:
    """What `force` does to legs that leave in `directions`. Offsets are looked for up to `reach`."""
    radii = np.linspace(0, reach, 25)
    places = radii[:, None, None] * _AROUND
    pull, tensions = np.zeros_like(places), []
    for curve, direction, pretension in zip(curves, directions, pretensions, strict=True):
        logs = np.log(curve.tension)
        way = np.interp(np.log(pretension), logs, curve.span) * direction - places
        span = np.hypot(way[..., 0], way[..., 1])
        tensions.append(np.exp(np.interp(span, curve.span, logs)))
        pull += way * (tensions[-1] / span)[..., None]
    held = np.hypot(pull[..., 0], pull[..., 1])
    enough = held >= force
    beyond, columns = (
        np.where(enough.any(axis=0), enough.argmax(axis=0), len(radii) - 1).clip(1),
        np.arange(len(_AROUND)),
    )
    before, after = held[beyond - 1, columns], held[beyond, columns]
    share = np.minimum((force - before) / np.maximum(after - before, 1e-9), 1e3)

    def there(values: Array) -> float:
        return float(
            (
                values[beyond - 1, columns] + share * (values[beyond, columns] - values[beyond - 1, columns])
            ).max()
        )

    offset = float((radii[beyond - 1] + share * radii[1]).max())
    return Excursion(offset, [there(values) for values in tensions], float((after - before).max() / radii[1]))
