"""Which motions a record releases, and its samples from that release on."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline

from floatdeck.errors import InputError
from floatdeck.model.decay_record import DecayRecord
from floatdeck.model.deck import MOTIONS
from floatdeck.model.values import Array
from floatdeck.physics.decay.signal import NoDecay, Release, about_offset, find_release, noise_of
from floatdeck.physics.decay.simulation import STEPS

USUAL_RELEASE = np.array([10.0, 10.0, 2.0, *np.radians([4.0, 4.0, 6.0])])  # m and rad, at full size
_GAP = 2.5  # times the record's usual step
_OWN_PERIOD = 0.25  # a motion that swings this near its natural period is not just carried by another


@dataclass(frozen=True, eq=False)
class Decay:
    """A record on the simulation's steps. Motions are numbered as in MOTIONS, and are in m and rad."""

    record: DecayRecord
    motion: int
    releases: Mapping[int, Release]  # of that motion, and of any other that was released with it
    samples: Mapping[int, Array]  # of each recorded motion
    offsets: Mapping[int, float]
    noises: Mapping[int, float]  # of one of those samples
    known: NDArray[np.bool_]  # for each sample, whether it lies outside any gap in the record

    @property
    def release(self) -> Release:
        return self.releases[self.motion]

    @property
    def duration(self) -> float:
        return self.release.end - self.release.time

    @property
    def times(self) -> Array:
        return np.linspace(self.release.time, self.release.end, STEPS + 1)


def _first_displaced(motions: Mapping[int, Array], usual: Array) -> tuple[int, dict[int, float]]:
    """The released motion, and every motion's displacement at that time, over that of a usual release."""
    sizes = {n: np.abs(about_offset(values)[0]) / usual[n] for n, values in motions.items()}
    greatest = max(size.max() for size in sizes.values())
    first = min(
        int((size >= 0.8 * size.max()).argmax()) for size in sizes.values() if size.max() >= 0.3 * greatest
    )
    displaced = {n: float(size[first]) for n, size in sizes.items()}
    return max(displaced, key=displaced.__getitem__), displaced


def _cell_means(time: Array, values: Array, places: Array) -> Array:
    """Averaging over each step takes out most of a dense record's noise."""
    half, integral = (places[1] - places[0]) / 2, CubicSpline(time, values).antiderivative()
    low, high = (np.clip(places + shift, time[0], time[-1]) for shift in (-half, half))
    return np.asarray((integral(high) - integral(low)) / (high - low))


def _known(time: Array, places: Array) -> NDArray[np.bool_]:
    steps = np.diff(time)
    around = steps[np.clip(np.searchsorted(time, places) - 1, 0, len(steps) - 1)]
    return np.asarray(around <= max(_GAP * float(np.median(steps)), places[1] - places[0]))


def decay_of(record: DecayRecord, periods: Mapping[int, float], usual: Array) -> Decay:
    """`periods` are the deck's, and `usual` is the size of a usual release in each motion."""
    time = np.linspace(record.time[0], record.time[-1], len(record.time))
    motions = {n: np.interp(time, record.time, values) for n, values in record.motions.items()}
    motion, displaced = _first_displaced(motions, usual)
    try:
        releases = {motion: find_release(time, motions[motion])}
    except NoDecay as reason:
        raise InputError(f"{MOTIONS[motion]} {reason}", record.name) from None
    for other in (
        n for n in motions if n != motion and n in periods and displaced[n] >= displaced[motion] / 2
    ):
        with suppress(NoDecay):
            found = find_release(time, motions[other])
            if abs(found.oscillation.period / periods[other] - 1) < _OWN_PERIOD:
                releases[other] = found
    places = np.linspace(releases[motion].time, releases[motion].end, STEPS + 1)
    samples = {n: _cell_means(time, values, places) for n, values in motions.items()}
    averaged = np.sqrt((places[1] - places[0]) / (time[1] - time[0]))
    noises = {n: noise_of(values) / averaged for n, values in motions.items()}
    offsets = {n: about_offset(values)[1] for n, values in samples.items()}
    return Decay(record, motion, releases, samples, offsets, noises, _known(record.time, places))
