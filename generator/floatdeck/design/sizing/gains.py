"""ROSCO's pitch gains and floating feedback, chosen by the response in a site's turbulence."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from floatdeck.design.control.detuning import as_rosco_value, with_filters
from floatdeck.design.judge.demands import overspeed_in
from floatdeck.model.case_limits import Margins
from floatdeck.model.deck import Deck
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.model.values import Array, rounded
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled.closed_loop import Damping, with_blade_lag
from floatdeck.physics.loads.fatigue import TOWER_SLOPE
from floatdeck.physics.loads.response import ResponseModel

_STEP, _FEEDBACK_STEP = 1.3, 0.35
_DAMPING_RATIOS, _MOST_FEEDBACK = (0.5, 3.0), 1.75
_USUAL_FREQUENCY = 0.25  # of the rotor's rated speed, as in the IEA 15 MW's 0.2 rad/s
_RAMP = 4.0  # m/s
_MOST_TRIALS = 16
_ABOVE_RATED = (2.5, 30.0)  # m/s; the second finds the highest wind, where the rotor overspeeds most
_PENALTY, _INSISTENCE = 50.0, 6.0
# Near rated, OpenFAST's blade pitch rings where this model gives the loop a damping ratio of 0.25.
_CALM_LOOP, _RINGING = 0.32, 10.0
_KEPT_ON_TENDONS = 0.5  # of the damping that a TLP's pitch has at fixed blade pitch
_SPARE_DAMPING = 1.1  # later rounds change the floater a little


class Gains(NamedTuple):
    """The loop's ω at rated (rad/s) and ζ, and floating feedback as a share of the gain that ROSCO's toolbox gives."""

    frequency: float
    damping: float
    feedback: float
    rise: float = 0.0  # ω grows by this share over _RAMP above rated, as pitching costs less damping there


_SLOWEST = 0.02  # rad/s
_STEEP = [
    Gains(0.0, damping, feedback, rise)
    for damping in (1.0, 2.0)
    for feedback in (0.7, 1.5)
    for rise in (1.0, 3.0)
]


def _fastest(analysis: Analysis) -> Array:
    """The greatest ω at each wind speed: the turbine's own, or a usual one where that is detuned for an old floater."""
    rosco = analysis.deck.rosco
    assert rosco is not None
    own = analysis.plant.tuning(rosco.array("PC_GS_KP"), rosco.array("PC_GS_KI"))[0]
    return np.asarray(np.maximum(own, _USUAL_FREQUENCY * analysis.rotor.rated_speed))


def with_gains(analysis: Analysis, gains: Gains) -> Deck:
    """The deck under these gains."""
    deck, plant = analysis.deck, analysis.plant
    assert deck.rosco is not None and deck.controller is not None
    # A TLP's nacelle hardly tilts, so its feedback is of the fore-aft speed.
    rosco = with_filters(
        analysis, deck.rosco.updated(Fl_Mode=1) if analysis.is_tlp else deck.rosco, gains.feedback > 0
    )
    if analysis.is_tlp and (surge := analysis.period("surge")) and (pitch := analysis.period("pitch")):
        # The filter passes surge, which the feedback is to damp, and keeps the tendons' quick pitch out.
        rosco = rosco.updated(F_FlCornerFreq=(rounded(2 * math.pi / math.sqrt(surge * pitch), 4), 1.0))
    ramp = np.clip((plant.winds - analysis.rotor.rated_wind) / _RAMP, 0, 2)
    proportional, integral = plant.gains(
        np.minimum(gains.frequency * (1 + gains.rise * ramp), _fastest(analysis)), gains.damping
    )
    rosco = rosco.updated(PC_GS_KP=as_rosco_value(proportional), PC_GS_KI=as_rosco_value(integral))
    if gains.feedback:
        rosco = rosco.updated(Fl_Kp=rounded(gains.feedback * rosco.number("Fl_Kp"), 4))
    return replace(
        deck, controller=replace(deck.controller, servo=deck.controller.servo.updated(DLL_InFile=rosco))
    )


def _trials(analysis: Analysis, site: Metocean) -> list[Condition]:
    """The site's turbulent conditions nearest to two winds above rated; those that count for fatigue come first."""
    rotor = analysis.rotor
    running = [
        one
        for one in site.conditions
        if one.turbulence and one.rotor != "parked" and rotor.rated_wind < one.wind_speed_m_s <= rotor.cut_out
    ]
    running = [one for one in running if one.probability] or running
    nearest = (
        min(running, key=lambda one: abs(one.wind_speed_m_s - rotor.rated_wind - above))
        for above in (_ABOVE_RATED if running else ())
    )
    return list({one.name: one for one in nearest}.values())


class _Search:
    """Scores gains by the logarithm of rotor speed's variance, times tilt's σ, times the tower's DEL."""

    def __init__(
        self,
        analysis: Analysis,
        site: Metocean,
        damping: float,
        overspeed: float,
        margins: Margins,
        insisting: bool,
    ) -> None:
        self.analysis = analysis
        self.conditions = _trials(analysis, site)
        self.fastest = _fastest(analysis)
        self._model = ResponseModel(analysis, dynamic_lines=False)
        self._damping = _SPARE_DAMPING * damping
        self._overspeed = overspeed
        self._margins = margins
        self._penalty = _PENALTY * (_INSISTENCE if insisting else 1)
        self._most_trials = _MOST_TRIALS * (2 if insisting else 1)
        self.scores: dict[Gains, float] = {}
        rosco = analysis.deck.rosco
        assert rosco is not None
        frequency, ratio = analysis.plant.tuning(rosco.array("PC_GS_KP"), rosco.array("PC_GS_KI"))
        # The speed filter's lag would make a loop that crosses over near its corner ring.
        self._highest_crossover = max(0.7 * rosco.number("F_LPFCornerFreq"), 2 * frequency[0] * ratio[0])

    def _damped(self, gains: Gains) -> tuple[Deck, list[Damping]] | None:
        """The deck and its damping at each wind speed, if that is enough."""
        frequency = min(gains.frequency * (1 + 2 * gains.rise), self.fastest.max())
        if 2 * gains.damping * frequency > self._highest_crossover:
            return None
        deck = with_gains(self.analysis, gains)
        points = []
        for point in self.analysis.closed_loop.damping(deck.rosco):
            if ((point.surge if self.analysis.is_tlp else point.pitch) or 0.0) < self._damping:
                return None
            points.append(point)
        return None if self.analysis.is_tlp and self._stirs_the_tendons(deck) else (deck, points)

    @cached_property
    def _passive_pitch(self) -> list[float]:
        return [point.pitch or 0.0 for point in self.analysis.closed_loop.damping(None)]

    def _stirs_the_tendons(self, deck: Deck) -> bool:
        assert deck.rosco is not None
        if not deck.rosco.get("Fl_Mode"):
            return False
        lagging = self.analysis.closed_loop.damping(
            with_blade_lag(deck.rosco, self.analysis.rotor.rated_speed)
        )
        pairs = zip(lagging, self._passive_pitch, strict=True)
        return any((point.pitch or 0.0) < _KEPT_ON_TENDONS * passive for point, passive in pairs)

    def _score(self, gains: Gains) -> float:
        if not (damped := self._damped(gains)):
            return math.inf
        deck, points = damped
        near_rated = min((one.loop for one in points if one.wind < points[0].wind + _RAMP), default=1.0)
        total = _RINGING * max(_CALM_LOOP - near_rated, 0.0)
        retuned = self._model.retuned(deck)
        for condition in self.conditions:
            response = retuned.solve(condition)
            if response.obstacle:
                return math.inf
            motion = response.signals["offset_m" if self.analysis.is_tlp else "tilt_deg"]
            speed = response.signals["rotor_speed_rpm"]
            tower = response.sides.tower[0].damage_rate(TOWER_SLOPE) ** (1 / TOWER_SLOPE)
            total += math.log(speed.std**2 * motion.std * tower)
            if condition.probability:
                over_rated = overspeed_in(self.analysis, condition, response, self._margins)
                total += self._penalty * max(over_rated - self._overspeed + 0.01, 0.0)
        return total

    def best_of(self, *candidates: Gains) -> Gains:
        """The best so far, with these too."""
        for one in candidates:
            gains = Gains(
                rounded(min(one.frequency, float(self.fastest.max())), 3),
                rounded(float(np.clip(one.damping, *_DAMPING_RATIOS)), 3),
                round(float(np.clip(one.feedback, 0, _MOST_FEEDBACK)), 2),
                round(max(one.rise, 0.0), 2),
            )
            if gains not in self.scores and sum(map(math.isfinite, self.scores.values())) < self._most_trials:
                self.scores[gains] = self._score(gains)
        return min(self.scores, key=lambda gains: self.scores[gains])

    def at_the_edge(self, shape: Gains) -> Gains:
        """The same gains at nearly the highest frequency that leaves the platform damped."""
        slow = _SLOWEST
        fast = float(self.fastest[0])
        for _ in range(5):
            middle = math.sqrt(slow * fast)
            if self._damped(shape._replace(frequency=middle)):
                slow = middle
            else:
                fast = middle
        return shape._replace(frequency=slow)

    def descended(self, best: Gains) -> Gains:
        """One step each way in each gain, until none is better."""
        while True:
            before = best
            for way in (1, -1):
                step = _STEP**way
                best = self.best_of(best._replace(feedback=best.feedback + way * _FEEDBACK_STEP))
                best = self.best_of(best._replace(damping=best.damping * step))
                best = self.best_of(
                    best._replace(frequency=best.frequency * step, damping=best.damping / step)
                )
                best = self.best_of(best._replace(frequency=best.frequency * math.sqrt(step)))
                best = self.best_of(best._replace(rise=best.rise + way * _FEEDBACK_STEP))
            if best == before:
                return best


def best_gains(
    analysis: Analysis,
    site: Metocean,
    start: Gains,
    damping: float,
    overspeed: float,
    margins: Margins,
    last: Gains | None = None,
    insisting: bool = False,
) -> Gains | None:
    """The best that leave the platform this `damping`. They keep short of `overspeed`, and of ringing, if they can.

    The search sets out around `start`, or goes on from the `last` one's result. `insisting` puts the rotor's speed
    first, and also tries loops that are slow at rated wind and much faster above it.
    None if the site has no turbulence above rated, or if no gains that were tried damp the platform.
    """
    search = _Search(analysis, site, damping, overspeed, margins, insisting)
    if not search.conditions:
        return None
    slow = start.frequency / 1.1
    quick = (start.frequency + float(search.fastest[0])) / 2
    first = (
        Gains(slow, start.damping, 0, 0),
        Gains(slow, start.damping, 0, 0.5),
        Gains(slow, 1.4, 1, 0.5),
        Gains(quick, 1.2, 1.4, 0.5),
    )
    best = search.best_of(last) if last else search.best_of(*first)
    if math.isinf(search.scores[best]):
        best = search.best_of(*first)
    if insisting or math.isinf(search.scores[best]):
        best = search.best_of(*map(search.at_the_edge, _STEEP))
    best = search.descended(best)
    return best if math.isfinite(search.scores[best]) else None
