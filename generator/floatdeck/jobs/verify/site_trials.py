"""Conditions of a site as tests: what `loads` predicts, beside one record of OpenFAST's."""

from __future__ import annotations

import difflib
from collections.abc import Iterator, Sequence

import numpy as np

from floatdeck.checks.loads.result import SHOWN
from floatdeck.checks.loads.site_loads import site_loads
from floatdeck.design.run import conditions
from floatdeck.errors import InputError
from floatdeck.formats.outputs import Series
from floatdeck.jobs.condition_deck import ConditionDecks, folder_name, with_patient_solver
from floatdeck.jobs.verify.trials import Outcome, Trial
from floatdeck.model.load_cases import LoadCase
from floatdeck.model.metocean import Condition, Metocean
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.loads.response import ResponseModel

LONGEST_RECORD = 1200.0  # s, unless the user asks for more
CHANNELS = {
    "surge_m": ("ptfmsurge", 1.0),
    "heave_m": ("ptfmheave", 1.0),
    "pitch_deg": ("ptfmpitch", 1.0),
    "rotor_speed_rpm": ("rotspeed", 1.0),
    "nacelle_acceleration_m_s2": ("yawbrtaxp", 1.0),
    "tower_moment_nm": ("twrbsmyt", 1e3),
}
# One record scatters by a fifth in σ, so only a miss that scatter cannot explain fails.
_FAR_OFF = 1.5
_JUDGED = ("pitch_deg", "rotor_speed_rpm", "nacelle_acceleration_m_s2", "tower_moment_nm", "line_tension_n")


def chosen_conditions(analysis: Analysis, site: Metocean, names: Sequence[str]) -> list[Condition]:
    """By default, the highest sea, and the condition that does the lines most damage."""
    known = {condition.name: condition for condition in site.conditions}
    for name in names:
        if name not in known:
            near = difflib.get_close_matches(name, known, 1, 0.0)[0]
            raise InputError(f"the site has no condition {name}; did you mean {near}?", key="--conditions")
    if not names:
        shares = {one["name"]: one["damage_share"] for one in site_loads(analysis, site).conditions}
        worst = max(shares, key=lambda name: shares[name]["line"] or shares[name]["tower"] or 0.0)
        highest = max(site.conditions, key=lambda one: (one.wave_height_m, one.wind_speed_m_s))
        names = [highest.name, *([worst] if any(shares[worst].values()) else [])]
    return [known[name] for name in dict.fromkeys(names)]


def site_trial(model: ResponseModel, condition: Condition, number: int) -> Trial:
    response, name = model.solve(condition), f"site{number}-{folder_name(condition.name)}"
    case = ConditionDecks(model.analysis).of(LoadCase.plain(condition), response)
    seeded = case.seeded(1)
    channels = {**CHANNELS, "line_tension_n": (f"fairten{response.governing_line}", 1.0)}

    def judge(series: Series) -> Iterator[Outcome]:
        for quantity, (channel, to_si) in channels.items():
            if channel not in series or (quantity == "rotor_speed_rpm" and not response.rest.wind):
                continue
            (label, unit, factor, _), signal = SHOWN[quantity], response.signals[quantity]
            record = factor * to_si * series[channel][series["time"] >= case.start]
            what, known = f"{label.lower()} ({unit})", response.obstacle is None
            std, spread = factor * signal.std, float(np.std(record))
            judged = known and quantity in _JUDGED and bool(condition.wave_height_m or condition.turbulence)
            yield Outcome(name, f"mean {what}", factor * signal.mean, float(record.mean()), "", None)
            yield Outcome(
                name,
                f"σ of {what}",
                std if known else None,
                spread,
                f"under {_FAR_OFF:g} times the prediction" * judged,
                spread < _FAR_OFF * std if judged else None,
            )
            greatest = factor * (signal.mean + signal.excursion(condition.duration_s))
            yield Outcome(
                name, f"greatest {what}", greatest if known else None, float(record.max()), "", None
            )

    deck = conditions.recording(
        with_patient_solver(seeded.deck, case.case, "5.0"), case.deck.simulation.number("TMax")
    )
    return Trial(name, deck, judge, ("wave1elev", "ptfmsurge", "ptfmpitch", "rotspeed"), seeded.turbsim_input)
