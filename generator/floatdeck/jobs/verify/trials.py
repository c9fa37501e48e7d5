"""The acceptance tests of Di Carlo et al. (2024, §2.4): each a deck to run, and a way to judge its output."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from floatdeck.checks.mooring import SLACK_TENDON
from floatdeck.design.run import conditions
from floatdeck.design.run.initial_conditions import starting_at
from floatdeck.formats.outputs import Series
from floatdeck.jobs.verify.signals import fit_decay, settled_mean
from floatdeck.model.case import Storm
from floatdeck.model.deck import MOTIONS, Deck
from floatdeck.model.metocean import Condition
from floatdeck.model.values import rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.decay import RELEASE, decays_of
from floatdeck.physics.coupled.statics import Rest, shear_exponent
from floatdeck.physics.loads.response import Response, ResponseModel
from floatdeck.physics.rotor.control_modes import derating
from floatdeck.physics.rotor.steady_curve import Operation

DECAYS = (*MOTIONS, "tower")
TESTS = ("equilibrium", *DECAYS, "rated", "steps", "storm")
QUICK = ("equilibrium", "heave", "pitch", "rated")
_PUSH = (*RELEASE.tolist(), 0.1)
_DRAFT = 0.5  # m
_PERIOD = 0.05
_NOTICEABLE = 0.02  # share of a period
_TILT = 0.5  # degrees
_SWING = 1.0  # degrees from crest to trough
_OVERSPEED = 1.2
_ABOVE_RATED = 1.5  # m/s
_RAMP_RATE = 0.04  # m/s²; a detuned loop overspeeds on a true step, however sound it is
_STORM_START = 100.0  # s


@dataclass(frozen=True)
class Outcome:
    """One figure of one test. `passed` is None for a figure that is only reported."""

    test: str
    quantity: str
    predicted: float | None
    simulated: float | None
    criterion: str
    passed: bool | None


@dataclass(frozen=True)
class Trial:
    name: str
    deck: Deck
    judge: Callable[[Series], Iterator[Outcome]]
    plotted: tuple[str, ...]
    turbsim_input: str | None = None

    @property
    def duration(self) -> float:
        return self.deck.simulation.number("TMax")


def _near(
    test: str, quantity: str, predicted: float, simulated: float, tolerance: float, criterion: str = ""
) -> Outcome:
    return Outcome(
        test,
        quantity,
        predicted,
        simulated,
        criterion or f"within {tolerance:g}",
        abs(simulated - predicted) <= tolerance,
    )


def _under(
    test: str, quantity: str, simulated: float, limit: float, predicted: float | None = None
) -> Outcome:
    return Outcome(test, quantity, predicted, simulated, f"under {rounded(limit, 4):,g}", simulated < limit)


def _longest(analysis: Analysis, *names: str) -> float:
    periods = analysis.maybe(lambda: [analysis.period(name) for name in names]) or [None]
    return max(period or 20.0 for period in periods)


def equilibrium(analysis: Analysis) -> Trial:
    rest = analysis.maybe(lambda: analysis.still)
    deck = conditions.in_still_air(
        conditions.in_calm_water(starting_at(analysis, rest or analysis.system.undisplaced()))
    )

    def judge(series: Series) -> Iterator[Outcome]:
        heave, pitch = (settled_mean(series[name]) for name in ("ptfmheave", "ptfmpitch"))
        yield _under(
            "equilibrium",
            "distance from the drawn draft (m)",
            abs(heave),
            _DRAFT,
            abs(rest.state[2]) if rest else None,
        )
        if rest:
            yield _near("equilibrium", "heave (m)", float(rest.state[2]), heave, 0.05)
            yield _near("equilibrium", "pitch (deg)", rest.pitch_deg, pitch, 0.15)

    return Trial(
        "equilibrium",
        conditions.recording(deck, max(60.0, 3 * _longest(analysis, "heave", "pitch"))),
        judge,
        ("ptfmheave", "ptfmpitch"),
    )


def _period_on_moordyn(analysis: Analysis, name: str) -> float | None:
    """OpenFAST runs the deck's own segments, with their inertia, and those may move a period by 10 %."""
    decays = decays_of(analysis.system, analysis.still, analysis.stiffness) if name in MOTIONS else None
    return decays.period(name, analysis.modes[name]) if decays else None


def decay(analysis: Analysis, name: str) -> Trial | None:
    """Released from a small displacement along the mode, so that the others stay quiet."""
    period, index = analysis.period(name), DECAYS.index(name)
    if period is None:
        return None
    shape = np.zeros(analysis.system.structure.size)
    shape[analysis.system.free] = analysis.modes[name].shape
    push = _PUSH[index] * (0.03 if analysis.is_tlp and name in ("heave", "roll", "pitch") else 1.0)
    start = replace(
        analysis.still,
        state=analysis.still.state + shape * push / (shape[6:8].sum() if name == "tower" else shape[index]),
    )
    deck = conditions.in_still_air(conditions.in_calm_water(starting_at(analysis, start)))
    channel = "ttdspfa" if name == "tower" else f"ptfm{name}"
    predicted = analysis.maybe(lambda: _period_on_moordyn(analysis, name)) or period

    def judge(series: Series) -> Iterator[Outcome]:
        found = fit_decay(series["time"], series[channel])
        yield _near(name, "period (s)", predicted, found.period, _PERIOD * predicted, f"within {_PERIOD:.0%}")
        if abs(predicted / period - 1) > _NOTICEABLE:
            yield Outcome(name, "on quasi-static lines, as in check (s)", period, None, "", None)

    return Trial(name, conditions.recording(deck, max(25.0, 3 * period)), judge, (channel,))


def _operating(
    analysis: Analysis, rest: Rest, times: list[float], speeds: list[float], duration: float
) -> Deck:
    deck = conditions.in_calm_water(starting_at(analysis, rest))
    return conditions.recording(
        conditions.in_wind(deck, times, speeds, shear_exponent(analysis.deck)), duration
    )


def _overspeed(test: str, analysis: Analysis, series: Series) -> Outcome:
    return _under(
        test,
        "greatest rotor speed over rated",
        float(series["rotspeed"].max() * math.pi / 30 / analysis.rotor.rated_speed),
        _OVERSPEED,
    )


def rated(analysis: Analysis) -> Trial:
    """Steady wind just above rated, where a pitch loop is least stable. A nudge gives any instability its start."""
    point = analysis.rotor.at(round(analysis.rotor.rated_wind + _ABOVE_RATED, 2))
    rest = analysis.system.rest(point, near=analysis.still)
    nudged = rest.state.copy()
    nudged[4] += 0 if analysis.is_tlp or not analysis.system.free[4] else math.radians(1.0)
    deck = _operating(analysis, replace(rest, state=nudged), [0], [point.wind], 400.0)

    def judge(series: Series) -> Iterator[Outcome]:
        last = series["time"] >= series["time"][-1] - 100
        yield _under(
            "rated",
            f"swing in pitch at {point.wind:g} m/s (deg)",
            float(np.ptp(series["ptfmpitch"][last])),
            _SWING,
        )
        yield _near(
            "rated", "mean tilt (deg)", rest.pitch_deg, float(series["ptfmpitch"][last].mean()), _TILT
        )
        yield _overspeed("rated", analysis, series)
        if analysis.deck.rosco and "genpwr" in series:
            rosco, share = analysis.deck.rosco, derating(analysis.deck.rosco)
            by_speed = 1.0 if rosco.get("VS_ConstPower") else share.speed
            power = rosco.number("VS_RtPwr") * share.torque * by_speed / 1e6
            yield _near(
                "rated",
                "mean power (MW)",
                power,
                settled_mean(series["genpwr"][len(last) // 4 :]) / 1e3,
                0.02 * power,
                "within 2%",
            )

    return Trial("rated", deck, judge, ("ptfmpitch", "ptfmsurge", "rotspeed", "bldpitch1"))


def _step_points(analysis: Analysis) -> list[Operation]:
    """From cut-in to cut-out. The peak itself is passed through: there the loop switches on and off by design."""
    rotor = analysis.rotor
    below = np.linspace(rotor.cut_in, rotor.rated_wind - 2.0, 3)
    above = rotor.rated_wind + 2.0 + np.array([0, 0.25, 0.6, 1]) * (rotor.cut_out - rotor.rated_wind - 2.0)
    return [rotor.at(round(float(wind), 1)) for wind in (*below, *above)]


def steps(analysis: Analysis) -> Trial:
    points, hold = _step_points(analysis), round(max(120.0, 4 * _longest(analysis, "pitch")))
    rests = [analysis.system.rest(point, near=analysis.still) for point in points]
    times, speeds = [0.0, float(hold)], [points[0].wind] * 2
    for point in points[1:]:
        arrival = times[-1] + round((point.wind - speeds[-1]) / _RAMP_RATE)
        times += [arrival, arrival + hold]
        speeds += [point.wind] * 2

    def judge(series: Series) -> Iterator[Outcome]:
        growth = 0.0
        for rest, point, start, end in zip(rests, points, times[::2], times[1::2], strict=True):
            held = series["ptfmpitch"][(series["time"] >= start) & (series["time"] <= end)]
            yield _near(
                "steps", f"tilt at {point.wind:g} m/s (deg)", rest.pitch_deg, settled_mean(held), _TILT
            )
            first, second = (float(np.ptp(half)) for half in np.array_split(held, 2))
            growth = max(growth, second if second > 0.8 * first else 0.0)
        yield _under("steps", "greatest swing that does not die away (deg)", growth, _SWING)
        yield _overspeed("steps", analysis, series)

    return Trial(
        "steps",
        _operating(analysis, rests[0], times, speeds, times[-1]),
        judge,
        ("wind1velx", "ptfmpitch", "ptfmsurge", "rotspeed"),
    )


def _in_the_storm(analysis: Analysis, storm: Storm) -> Response | None:
    # A case's storm need not lie within a site's ranges.
    condition = Condition.model_construct(
        rotor="parked", shear_exponent=conditions.STORM_SHEAR, **storm.model_dump()
    )
    response = ResponseModel(analysis).solve(condition)
    return None if response.obstacle else response


def storm(analysis: Analysis, conditions_of_storm: Storm, breaking_load: float | None) -> Trial:
    duration = _STORM_START + conditions_of_storm.duration_s
    deck = conditions.recording(
        conditions.in_storm(starting_at(analysis, analysis.still), conditions_of_storm, duration), duration
    )

    response = analysis.maybe(lambda: _in_the_storm(analysis, conditions_of_storm))

    def predicted(quantity: str, factor: float = 1.0) -> float | None:
        if response is None or quantity not in response.signals:
            return None
        signal = response.signals[quantity]
        return factor * (abs(signal.mean) + signal.excursion(conditions_of_storm.duration_s))

    def judge(series: Series) -> Iterator[Outcome]:
        kept = {name: values[series["time"] >= _STORM_START] for name, values in series.items()}
        tensions, lifts = (
            [values for name, values in kept.items() if name.startswith(start)]
            for start in (("fairten", "anchten"), "point")
        )
        if tensions:
            peak = float(np.max(tensions)) / 1e3
            foreseen = predicted("line_tension_n", 1e-3)
            if breaking_load:
                yield _under("storm", "greatest tension (kN)", peak, breaking_load / 1e3, foreseen)
            else:
                yield Outcome("storm", "greatest tension (kN)", foreseen, peak, "breaking load unknown", None)
            if analysis.is_tlp:
                least, floor = (
                    float(np.min(tensions)) / 1e3,
                    SLACK_TENDON * min(found.greatest for found in analysis.still.tensions) / 1e3,
                )
                lows = [
                    max(end.mean - end.excursion(conditions_of_storm.duration_s), 0.0) / 1e3
                    for end in (response.line_ends if response else ())
                ]
                yield Outcome(
                    "storm",
                    "least tendon tension (kN)",
                    min(lows, default=None),
                    least,
                    f"over {floor:.0f}",
                    least > floor,
                )
            elif all(found.up_on_a <= 0 for found in analysis.still.tensions[:1]):
                # A lumped line's end carries half a segment's weight, so a grounded anchor reads below zero.
                yield _under(
                    "storm",
                    "greatest lift on an anchor (kN)",
                    max(float(np.max(lifts)) / 1e3, 0.0),
                    0.01 * peak,
                )
        else:
            yield Outcome("storm", "greatest tension (kN)", None, None, "needs MoorDyn", None)
        for name, unit in (("surge", "m"), ("heave", "m"), ("pitch", "deg")):
            yield Outcome(
                "storm",
                f"greatest {name} ({unit})",
                predicted(f"{name}_{unit}"),
                float(np.abs(kept[f"ptfm{name}"]).max()),
                "",
                None,
            )

    return Trial("storm", deck, judge, ("wave1elev", "ptfmsurge", "ptfmpitch", "fairten1"))
