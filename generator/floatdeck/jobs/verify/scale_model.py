"""The tests of a scale model: planned and judged at full size, and run and reported at the model's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from floatdeck.formats.outputs import Series
from floatdeck.jobs.verify.trials import Outcome, Trial
from floatdeck.model.values import rounded
from floatdeck.similarity.deck import similar_deck
from floatdeck.similarity.units import FORCE, MOMENT, POWER, RATE, SPEED, TIME, model_unit

# By the start of a channel's name. Angles and accelerations stay.
_CHANNELS = {
    **dict.fromkeys(("ptfmsurge", "ptfmsway", "ptfmheave", "ttdsp", "wave1elev"), 1.0),
    **dict.fromkeys(("fairten", "anchten", "point"), FORCE),
    **{"time": TIME, "wind1vel": SPEED, "rotspeed": RATE, "genpwr": POWER, "twrbsm": MOMENT},
}
_UNIT = re.compile(r"\(([^()]+)\)$")
_WIND = re.compile(r"[\d.]+(?= m/s)")
_LIMIT = re.compile(r"(?<= )\d[\d,.e+]*$")


def _at_full_size(series: Series, scale: float) -> Series:
    return {
        name: values / scale ** next((n for start, n in _CHANNELS.items() if name.startswith(start)), 0.0)
        for name, values in series.items()
    }


def _of_model(outcome: Outcome, scale: float) -> Outcome:
    found = _UNIT.search(outcome.quantity)
    unit, count, ratio = model_unit(found[1] if found else "", scale)
    factor = count * ratio
    quantity = _WIND.sub(lambda wind: f"{float(wind[0]) * scale**SPEED:.3g}", outcome.quantity)
    return replace(
        outcome,
        quantity=_UNIT.sub(f"({unit})", quantity),
        predicted=outcome.predicted and outcome.predicted * factor,
        simulated=outcome.simulated and outcome.simulated * factor,
        criterion=_LIMIT.sub(
            lambda limit: f"{rounded(float(limit[0].replace(',', '')) * factor, 4):,g}", outcome.criterion
        ),
    )


def model_trial(trial: Trial, scale: float) -> Trial:
    """A trial of the full-size deck, as the same trial of its model."""

    def judge(series: Series) -> Iterator[Outcome]:
        return (_of_model(outcome, scale) for outcome in trial.judge(_at_full_size(series, scale)))

    return replace(trial, deck=similar_deck(trial.deck, scale)[0], judge=judge)
