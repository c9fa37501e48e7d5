"""A deck's RAOs, response spectra and hydrodynamic coefficients, as arrays for a script."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any

import numpy as np

from floatdeck.checks.figures import RAO_PERIODS
from floatdeck.checks.loads.site_loads import site_loads
from floatdeck.errors import InputError, Unmodelled
from floatdeck.jobs.load_site import load_site, own_condition
from floatdeck.model.arrays import Arrays, Labelled
from floatdeck.model.deck import MOTIONS, Deck
from floatdeck.model.values import Array
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.coupled import rao
from floatdeck.physics.loads.frequencies import widths
from floatdeck.physics.loads.response import ResponseModel
from floatdeck.similarity.remark import model_scale, require_full_size

_USUAL_OMEGA = np.arange(1, 61) * 0.05  # rad/s
_UNITS = {"_m_s2": "(m/s²)²", "_m": "m²", "_deg": "deg²", "_rpm": "rpm²", "_nm": "(N m)²", "_n": "N²"}


@contextmanager
def _refusing_the_unknown() -> Iterator[None]:
    try:
        yield
    except Unmodelled as obstacle:
        raise InputError(obstacle.message, obstacle.file, obstacle.line, obstacle.key) from None


def _frequencies(periods: Any, usual: Array) -> dict[str, Labelled]:
    try:
        values = usual if periods is None else np.array(periods, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        values = np.zeros(0)
    if values.ndim != 1 or not values.size or not ((values > 0) & np.isfinite(values)).all():
        raise InputError("give one or more wave periods above zero, in s", key="periods")
    return {
        "period": Labelled(("period",), values, "s"),
        "omega": Labelled(("period",), 2 * np.pi / values, "rad/s"),
    }


def _toward(deck: Deck, heading: float | None) -> Deck:
    if heading is None or deck.site.sea is None:
        return deck
    if not isinstance(heading, Real):
        raise InputError(f"give one heading in degrees, not {heading!r:.40}", key="heading")
    return deck.with_inputs({"SeaState.WaveDir": 180 - (180 - heading) % 360})


def _warn_beyond_the_tables(deck: Deck, omega: Array) -> None:
    highest = min((data.frequencies("3")[-1] for data in deck.floater.potential_flow), default=math.inf)
    if omega.max() > highest * (1 + 1e-9):
        message = "The WAMIT files end at %.3g s. At shorter periods excitation and damping are zero, as in OpenFAST."
        logging.getLogger("floatdeck").warning(message, 2 * math.pi / highest)


def raos(deck: Deck, periods: Any, heading: float | None) -> Arrays:
    axes, analysis = (
        _frequencies(periods, RAO_PERIODS * math.sqrt(model_scale(deck))),
        Analysis(_toward(deck, heading)),
    )
    with _refusing_the_unknown():
        _warn_beyond_the_tables(deck, axes["omega"].values)
        motions = rao.raos(analysis.system, analysis.stiffness, axes["omega"].values)
    shifts = {name: Labelled(("period",), motions[:, n], "m/m") for n, name in enumerate(MOTIONS[:3])}
    turns = {
        name: Labelled(("period",), motions[:, n] * 180 / np.pi, "deg/m")
        for n, name in enumerate(MOTIONS[3:], 3)
    }
    return Arrays(axes | shifts | turns)


def hydrodynamics(deck: Deck, periods: Any, heading: float | None) -> Arrays:
    deck = _toward(deck, heading)
    with _refusing_the_unknown():
        hull = Analysis(deck).hull
        tabulated = deck.floater.potential_flow[0].frequencies("1") if hull.bodies else _USUAL_OMEGA
        axes = _frequencies(periods, 2 * np.pi / tabulated[::-1])
        omega = axes["omega"].values
        _warn_beyond_the_tables(deck, omega)
        assert deck.site.sea is not None
        waves = rao.excitation_of(hull, omega, deck.site.sea.number("WaveDir"))
        damping = hull.bodies.radiation_damping(omega) if hull.bodies else np.zeros((len(omega), 6, 6))
    matrices = ("period", "load", "motion")
    return Arrays(
        axes
        | {name: Labelled((name,), np.array(MOTIONS), "") for name in matrices[1:]}
        | {
            "added_mass": Labelled(matrices, hull.added_mass(omega), "kg, kg m, kg m²"),
            "damping": Labelled(matrices, damping, "N s/m, N s, N m s/rad"),
            "excitation": Labelled(matrices[:2], np.asarray(waves, dtype=complex), "N/m, N m/m"),
        }
    )


def spectra(deck: Deck, condition: Mapping[str, Any] | None) -> Arrays:
    require_full_size(deck, "a prediction of loads")
    site = own_condition(deck)[0] if condition is None else load_site({"conditions": [condition]})
    analysis = Analysis(deck)
    for found in site_loads(analysis, site).findings:
        if found.severity != "note" and found.code not in ("site-incomplete", "probabilities"):
            logging.getLogger("floatdeck").warning("%s", found.message)
    with _refusing_the_unknown():
        model = ResponseModel(analysis)
        response = model.solve(site.at_hub(deck.turbine.hub_height).conditions[0])
        if response.obstacle or response.motion is None:
            raise response.obstacle or Unmodelled("the condition has no motion")
    arrays = {
        "omega": Labelled(("omega",), model.omega.copy(), "rad/s"),
        "wave_elevation_m": Labelled(
            ("omega",), response.motion[1].variances / widths(model.omega), "m² s/rad"
        ),
    }
    for name, signal in response.signals.items():
        unit = next(unit for ending, unit in _UNITS.items() if name.endswith(ending))
        arrays[name] = Labelled(("omega",), signal.variances / widths(model.omega), f"{unit} s/rad")
    return Arrays(arrays)
