"""The wind at the hub, and the grid of a turbulent field against what the turbine needs of it."""

from __future__ import annotations

import math
from typing import NamedTuple

from floatdeck.model.deck import Deck
from floatdeck.model.values import WindField


class Shortfall(NamedTuple):
    """Each grid is its width, bottom and top (m)."""

    key: str
    has: tuple[float, float, float]
    needs: tuple[float, float, float]

    def __str__(self) -> str:
        (width, bottom, top), (across, lowest, highest) = self.has, self.needs
        return (
            f"The wind grid is {width:.0f} m wide and spans {bottom:.0f} to {top:.0f} m; the turbine needs a"
            f" width of {across:.0f} m and heights from {lowest:.0f} to {highest:.0f} m, with a margin for"
            " the platform's motion."
        )


def hub_wind(deck: Deck) -> float | None:
    """The mean wind at the hub when the run starts (m/s), where the deck tells."""
    wind = deck.site.wind
    if wind is None:  # the wind of a deck that gives only its floater is not read
        return None if deck.simulation["CompInflow"] else 0.0
    if wind["WindType"] == 1 and wind["RefHt"] > 0:
        return float(wind["HWindSpeed"] * (deck.turbine.hub_height / wind["RefHt"]) ** wind["PLexp"])
    if wind["WindType"] == 5:
        return wind.number("URef")
    return next((value.mean_speed for value in wind.values.values() if isinstance(value, WindField)), None)


def wind_grid_shortfall(deck: Deck) -> Shortfall | None:
    """How the field fails to hold the rotor, and the tower where wind loads it; None if it does hold them."""
    wind, turbine = deck.site.wind, deck.turbine
    if wind is None or turbine.aero is None:
        return None
    field, key = wind["FileName_BTS"], "FileName_BTS"
    grid = field.grid if isinstance(field, WindField) else None
    if wind["WindType"] == 5:
        key, half = "nz", (wind["nz"] - 1) * wind["dz"] / 2
        grid = ((wind["ny"] - 1) * wind["dy"], wind["RefHt_Hawc"] - half, wind["RefHt_Hawc"] + half)
    if grid is None:
        return None
    reach = turbine.radius * math.cos(math.radians(turbine.structure.number("PreCone(1)")))
    lowest = turbine.hub_height - reach
    if turbine.aero.get("TwrAero") and wind["WindType"] == 3 and not field.tower_points:
        lowest = min(lowest, deck.floater.platform.number("TowerBsHt"))
    needs = (2 * reach, lowest, turbine.hub_height + reach)
    return (
        Shortfall(key, grid, needs)
        if grid[0] < needs[0] or grid[1] > needs[1] or grid[2] < needs[2]
        else None
    )
