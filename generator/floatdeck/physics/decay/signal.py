"""The release, offset, period and damping of one motion's free decay, found in a noisy record."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import butter, find_peaks, sosfiltfilt

from floatdeck.model.values import Array

LEAST_CYCLES, MOST_CYCLES = 2.0, 20.0
_LEAST_SAMPLES = 8  # in a period
_OVER_NOISE = 5.0
_HELD = 0.9  # of the displacement at release; a motion that has come back this far is surely free
_FADED = 0.03  # of the first amplitude
_RESTART = 1.6  # times the amplitude one cycle earlier
_SPIKE_FREE = 400  # the record is smoothed over this share of its length to find the release


class NoDecay(Exception):
    """The message completes a sentence that starts with the motion's name."""


class Oscillation(NamedTuple):
    """By the p-q method: each half cycle loses the share p + q × amplitude of its amplitude."""

    period: float  # s
    damping_ratio: float  # linear damping over critical damping: p / π
    quadratic: float  # quadratic damping over inertia, per unit of the motion: 3 q / 4
    times: Array  # of the peaks and troughs
    peaks: Array

    @property
    def amplitudes(self) -> Array:
        """Half of each range, which does not depend on the offset."""
        return np.asarray(np.abs(np.diff(self.peaks)) / 2)


class Release(NamedTuple):
    time: float
    end: float  # of the part that holds the decay
    offset: float
    displacement: float  # from the offset
    noise: float  # its standard deviation
    oscillation: Oscillation
    restarts: bool  # the motion is excited again at `end`


def noise_of(values: Array) -> float:
    """From fourth differences, which a smooth motion hardly reaches. Their variance is 70 times the noise's."""
    return float(np.median(np.abs(np.diff(values, 4)))) / 0.6745 / math.sqrt(70)


def about_offset(values: Array) -> tuple[Array, float]:
    """The lightly smoothed motion about its offset, and that offset."""
    smooth = uniform_filter1d(values, max(len(values) // _SPIKE_FREE, 1), mode="nearest")
    late = smooth[len(smooth) // 2 :]
    offset = float(np.average(late, weights=np.hanning(len(late) + 2)[1:-1]))
    return smooth - offset, offset


def _dominant_period(step: float, values: Array) -> float:
    padded = 16 * len(values)
    frequencies = np.fft.rfftfreq(padded, step)
    spectrum = np.abs(np.fft.rfft(values - values.mean(), padded))
    spectrum[frequencies < 0.75 / (step * len(values))] = 0
    return float(1 / frequencies[spectrum.argmax()]) if spectrum.any() else math.inf


def _extremes(time: Array, values: Array, period: float) -> tuple[Array, Array]:
    """Peaks and troughs in turn, from the release on, with the noise above the period filtered off."""
    step = float(time[1] - time[0])
    corner = min(6 * step / period, 0.9)
    pad = min(round(period / step), len(values) - 1)
    smooth = sosfiltfilt(butter(4, corner, output="sos"), values, padtype="even", padlen=pad)
    apart = max(round(0.6 * period / step), 1)
    found = sorted((int(n), sign) for sign in (1, -1) for n in find_peaks(sign * smooth, distance=apart)[0])
    first_sign = 1 if smooth[0] > smooth[: pad + 1].mean() else -1
    kept = [(0, first_sign)]
    for n, sign in found:
        gap = (n - kept[-1][0]) * step / period
        if gap > 0.85:
            break
        if sign != kept[-1][1] and gap > 0.25:
            kept.append((n, sign))
    places = np.array([n for n, _ in kept])
    before, at, after = (smooth[np.clip(places + shift, 0, len(smooth) - 1)] for shift in (-1, 0, 1))
    curvature = before - 2 * at + after
    shifts = np.divide(
        before - after, 2 * curvature, out=np.zeros_like(at), where=(curvature != 0) & (places > 0)
    )
    return time[places] + step * shifts, at - (before - after) * shifts / 4


def _by_p_q(times: Array, peaks: Array) -> Oscillation:
    amplitudes = np.abs(np.diff(peaks)) / 2
    means = (amplitudes[1:] + amplitudes[:-1]) / 2
    losses = np.log(amplitudes[:-1] / amplitudes[1:])
    q, p = (
        np.polyfit(means, losses, 1, w=means) if np.ptp(means) > 1e-6 * means.max() else (0.0, losses.mean())
    )
    weights = np.append(amplitudes[0] / 4, amplitudes)  # the moment of release is the least certain
    period = 2 * np.polyfit(np.arange(len(times)), times, 1, w=weights)[0]
    return Oscillation(float(period), float(p / math.pi), float(0.75 * q), times, peaks)


def oscillation_of(time: Array, values: Array, cycles: float = MOST_CYCLES) -> Oscillation | None:
    """Of a smooth record that starts at its release; None if it does not swing for two cycles."""
    period = _dominant_period(float(time[1] - time[0]), values)
    if not math.isfinite(period):
        return None
    times, peaks = (part[: round(2 * cycles) + 1] for part in _extremes(time, values, period))
    return _by_p_q(times, peaks) if len(times) > 2 * LEAST_CYCLES else None


def _release_index(motion: Array) -> tuple[int, float]:
    """Where the first great displacement has just begun to come back, and that displacement."""
    start = int((np.abs(motion) >= 0.8 * np.abs(motion).max()).argmax())
    side = motion[start:] * np.sign(motion[start])
    if not (side <= 0).any():
        raise NoDecay("never swings back through its mean, so the record is too short or holds no decay")
    held = side[: int((side <= 0).argmax())]
    level = float(np.median(held[held >= 0.96 * held.max()]))
    return start + int(np.flatnonzero(held >= _HELD * level)[-1]), level * float(np.sign(motion[start]))


def _decaying_part(amplitudes: Array, floor: float) -> tuple[int, bool]:
    """How many half cycles count, and whether a new excitation ends them."""
    for n, amplitude in enumerate(amplitudes):
        if amplitude < max(floor, _FADED * amplitudes[0]):
            return n, False
        if n > 1 and amplitude > max(_RESTART * amplitudes[n - 2], 0.2 * amplitudes[0]):
            return n - 1, True
    return len(amplitudes), False


def find_release(time: Array, values: Array) -> Release:
    """`time` is evenly spaced. Raises `NoDecay`."""
    step, noise = float(time[1] - time[0]), noise_of(values)
    motion, offset = about_offset(values)
    if np.abs(motion).max() <= max(_OVER_NOISE * noise, 1e-9):
        raise NoDecay("does not move by more than its noise, so the record holds no decay")
    free, displacement = _release_index(motion)
    period = _dominant_period(step, values[free:])
    if period < _LEAST_SAMPLES * step:
        raise NoDecay(f"has {period / step:.1f} samples in a period, and a fit needs {_LEAST_SAMPLES}")
    lead = period / (2 * math.pi) * math.acos(_HELD)
    starts_at_release = time[free] - time[0] < 1.5 * lead
    first = 0 if starts_at_release or not math.isfinite(lead) else free - round(lead / step)
    times, peaks = (
        _extremes(time[first:], values[first:], period) if math.isfinite(period) else (time[:1], values[:1])
    )
    amplitudes = np.abs(np.diff(peaks)) / 2
    count, restarts = _decaying_part(amplitudes, _OVER_NOISE * noise * math.sqrt(6 * step / period))
    if count < 2 * LEAST_CYCLES:
        if restarts or time[-1] - time[first] > 2 * LEAST_CYCLES * period:
            raise NoDecay("does not swing and fade evenly for two cycles, so the record holds no free decay")
        raise NoDecay(
            f"swings for {count / 2:g} of the 2 cycles that a fit needs, so the record is too short or holds no decay"
        )
    count = min(count, round(2 * MOST_CYCLES))
    if amplitudes[count - 2 : count].mean() > 0.98 * amplitudes[:2].mean():
        raise NoDecay("does not fade, so the record holds no free decay")
    end = times[count] if restarts else min(times[count] + period, time[-1])
    found = _by_p_q(times[: count + 1], peaks[: count + 1])
    return Release(float(time[first]), float(end), offset, displacement, noise, found, restarts)
