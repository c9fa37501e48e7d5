"""A spread mooring of chain and polyester, on the source's fairleads and toward the source's anchors."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from floatdeck.design.mooring import prices
from floatdeck.design.mooring.cables_and_bodies import with_hull_scaled
from floatdeck.design.mooring.offset_curves import LegShape, Segment, excursion, leg_catenary, segment_ends
from floatdeck.design.mooring.pattern import Leg, legs_of
from floatdeck.model.case import Case
from floatdeck.model.deck import Deck, Site
from floatdeck.model.mooring.moordyn import moordyn_inputs, with_new_lines
from floatdeck.model.values import Inputs, Row, rounded
from floatdeck.physics.mooring import materials
from floatdeck.physics.mooring.lines import wet_weight

CHAIN, SEMI_TAUT, TAUT = "chain", "chain-polyester", "polyester"
_ROPE_SHARE = 0.9  # of the fairlead's height, so that a slack rope hangs clear of the seabed
_END_CHAIN = (
    0.1,
    20.0,
    80.0,
)  # at each end of a taut rope: its share of that height, and its least and most (m)
_SLOPE = math.radians(30)  # of a taut line, as in NREL's design for 800 m
_GROUND_CHAIN = 1.05
_NOTHING = Segment(0.0, 1e12, 1e30)  # makes the segment before it one of fixed length


@dataclass(frozen=True)
class Spread:
    """One candidate. `SpreadLayout.planned` gives the last three fields. SI units."""

    kind: str
    chain: float  # nominal diameter
    grade: str
    rope: float  # the least diameter that is strong enough
    anchor_pull: float  # the greatest that an anchor must take
    offset: float = 0.0  # that steady thrust may cause, tilt aside
    swing: float = 0.0  # about the mean offset, through which a taut rope must stay taut
    rope_laid: float = 0.0  # the diameter used; a taut rope may be thicker for stiffness
    pretension: float = 0.0  # horizontal
    lowest: float = 0.0  # length of the chain at the anchor


class SpreadLayout:
    """Plans, prices and lays out candidates for one hull at any scale."""

    def __init__(self, source: Deck, site: Site, case: Case) -> None:
        self.source, self.legs = legs_of(source)
        self.site, self.case = site, case

    def height(self, scale: float) -> float:
        """Of the lowest fairlead over the seabed (m)."""
        return self.site.depth + scale * min(float(leg.fairlead[2]) for leg in self.legs)

    def _types(self, spread: Spread) -> dict[str, Row]:
        types = {"chain": materials.chain(spread.chain)}
        if spread.kind != CHAIN:
            types["polyester"] = materials.rope("polyester", spread.rope_laid)
        return {name: Row({"Name": name, **columns}) for name, columns in types.items()}

    def lengths(self, spread: Spread, scale: float) -> list[tuple[str, float]]:
        """Each part's type and length, from the fairlead or bridle down."""
        height = self.height(scale)
        if spread.kind != TAUT:
            return [("polyester", round(_ROPE_SHARE * height))] * (spread.kind == SEMI_TAUT) + [
                ("chain", spread.lowest)
            ]
        end = round(float(np.clip(_END_CHAIN[0] * height, *_END_CHAIN[1:])))
        return [("chain", end), ("polyester", round(height / math.sin(_SLOPE) - 2 * end)), ("chain", end)]

    def _segments(self, spread: Spread, leg: Leg, scale: float) -> list[Segment]:
        types = self._types(spread)
        parts = [(types[name], length, 1) for name, length in self.lengths(spread, scale)]
        if leg.junction:
            apart = np.mean([np.sum((leg.fairlead - [row[a] for a in "XYZ"]) ** 2) for row in leg.fairleads])
            reach = scale * math.sqrt(
                max(np.mean([line["UnstrLen"] ** 2 for line in leg.bridle]) - apart, 1.0)
            )
            parts.insert(0, (types["chain"], reach, len(leg.bridle)))
        return [Segment(length, n * wet_weight(kind, self.site), n * kind["EA"]) for kind, length, n in parts]

    def _taut(self, spread: Spread, scale: float, force: float) -> Spread:
        """Straight elastic lines, so tight that the leeward one stays taut."""
        count, cos = len(self.legs), math.cos(_SLOPE)
        per_section = materials.rope("polyester", 1.0)["EA"] / self.lengths(spread, scale)[1][1] * cos**2
        stiff_enough = math.sqrt(force / spread.offset * 2 / count / per_section)
        rope = max(spread.rope, math.ceil(1000 * stiff_enough) / 1000)
        pretension = 2 * force / count + per_section * rope**2 * spread.swing
        return replace(spread, rope_laid=rope, pretension=rounded(pretension, 4))

    def made_taut(self, spread: Spread, scale: float, force: float) -> Spread:
        """A guess at the taut mooring for the same motions. Its windward line pulls twice the pretension."""
        spread = replace(spread, kind=TAUT)
        for _ in range(4):
            spread = self._taut(spread, scale, force)
            pull, safety = 2 * spread.pretension / math.cos(_SLOPE), self.case.safety
            factored = pull * (3 * safety.mean_tension + safety.dynamic_tension) / 4 / safety.breaking_share
            rope = math.sqrt(factored / materials.rope_breaking_load("polyester", 1.0))
            spread = replace(spread, rope=round(rope, 3), anchor_pull=pull)
        return self._taut(spread, scale, force)

    def planned(self, spread: Spread, scale: float, force: float) -> Spread:
        """With the least pretension that holds `force` (N) within the offset, and chain that lifts no anchor."""
        if spread.kind == TAUT:
            return self._taut(spread, scale, force)
        height, directions = self.height(scale), np.array([leg.direction for leg in self.legs])
        spread = replace(spread, rope_laid=spread.rope, lowest=spread.lowest or 4 * height)
        tensions = np.geomspace(force / 1000, 40 * force, 90)
        for _ in range(2):  # the length sets the stretch
            curve = leg_catenary(self._segments(spread, self.legs[0], scale), height, tensions)

            def beyond(pretension: float, curve: LegShape = curve, allowed: float = spread.offset) -> float:
                pulls = np.full(len(directions), math.exp(pretension))
                return (
                    excursion([curve] * len(pulls), directions, pulls, force, 1.5 * allowed).offset - allowed
                )

            low, high = math.log(0.1 * force), math.log(10 * force)
            pull = (
                low if beyond(low) < 0 else high if beyond(high) > 0 else brentq(beyond, low, high, xtol=1e-3)
            )
            lifted = float(np.interp(max(spread.anchor_pull, math.exp(pull) + force), tensions, curve.lifted))
            spread = replace(
                spread, pretension=rounded(math.exp(pull), 4), lowest=math.ceil(_GROUND_CHAIN * lifted)
            )
        return spread

    def pull_that_lifts(self, spread: Spread, scale: float) -> float:
        """The horizontal tension at which the last link leaves the seabed (N)."""
        tensions = np.geomspace(0.1, 300, 90) * spread.pretension
        curve = leg_catenary(self._segments(spread, self.legs[0], scale), self.height(scale), tensions)
        return float(np.interp(spread.lowest, curve.lifted, tensions))

    def anchor_mass(self, spread: Spread) -> float:
        """Of one suction pile for a taut line, or else of one drag anchor (kg)."""
        pull, soil = spread.anchor_pull, self.case.mooring.soil
        if spread.kind == TAUT:
            return prices.suction_pile_mass(pull * math.cos(_SLOPE), pull * math.sin(_SLOPE), soil)
        return prices.drag_anchor_mass(pull, soil)

    def cost(self, spread: Spread, scale: float) -> float:
        """Of all lines and anchors (USD)."""
        rates = self.case.mooring_prices
        metre = {
            "chain": prices.chain_price(self.case, spread.chain, spread.grade),
            "polyester": prices.polyester_price(self.case, spread.rope_laid),
        }
        leg = sum(metre[name] * length for name, length in self.lengths(spread, scale))
        leg += self.anchor_mass(spread) * (
            rates.suction_pile_usd_kg if spread.kind == TAUT else rates.drag_anchor_usd_kg
        )
        bridles = scale * sum(line["UnstrLen"] for one in self.legs for line in one.bridle)
        return float(len(self.legs) * leg + bridles * metre["chain"])

    def _joints(self, spread: Spread, leg: Leg, scale: float) -> list[tuple[float, float]]:
        """How far out from the fairlead, and how far down, each part ends at the pretension."""
        segments, height = (
            self._segments(spread, leg, scale),
            self.site.depth + scale * float(leg.fairlead[2]),
        )
        tension, hung = np.array([spread.pretension]), [*segments, _NOTHING]

        def short(top: float) -> float:
            return float(segment_ends(hung, tension, np.array([top]))[1][-1][0]) - height

        heaviest = sum(part.length * abs(part.weight) for part in segments) + 10 * spread.pretension
        spans, drops, _ = segment_ends(hung, tension, np.array([brentq(short, 1.0, heaviest)]))
        return [(float(span[0]), float(drop[0])) for span, drop in zip(spans[:-1], drops[:-1], strict=True)]

    def laid_out(self, spread: Spread, scale: float) -> Inputs:
        """MoorDyn's inputs. What the source has on its hull stays; its anchors, joints and lines are new."""
        source = with_hull_scaled(self.source, scale)
        kept = [row for row in source.table("Points") if row["Attachment"] == "Vessel"]
        numbers = {row["ID"]: n for n, row in enumerate(kept, 1)}
        points, piece = (
            [row.updated(ID=numbers[row["ID"]]) for row in kept],
            float(np.clip(self.height(scale) / 4, 12, 60)),
        )
        tops, others = list[Row](), list[Row]()

        def line(name: str, length: float, lower: int, upper: int) -> Row:
            pieces = int(np.clip(math.ceil(length / piece), 2, 60))
            return Row(
                {
                    "LineType": name,
                    "AttachA": lower,
                    "AttachB": upper,
                    "UnstrLen": round(length, 3),
                    "NumSegs": pieces,
                }
            )

        for leg in self.legs:
            joints, first = self._joints(spread, leg, scale), len(points) + 1
            for n, (span, drop) in enumerate(joints, 1):
                x, y, z = (
                    round(float(v), 3) + 0.0
                    for v in scale * leg.fairlead + np.append(span * leg.direction, -drop)
                )
                place = (
                    {"Attachment": "Free", "Z": z}
                    if n < len(joints)
                    else {"Attachment": "Fixed", "Z": -self.site.depth}
                )
                points.append(Row({"ID": len(points) + 1, "X": x, "Y": y, **place}))
            bridle = zip(leg.bridle, leg.fairleads, strict=False)
            tops += [line("chain", scale * old["UnstrLen"], first, numbers[top["ID"]]) for old, top in bridle]
            upper, lower = (first, first + 1) if leg.junction else (numbers[leg.fairleads[0]["ID"]], first)
            for name, length in self.lengths(spread, scale):
                (tops if upper <= len(kept) else others).append(line(name, length, lower, upper))
                upper, lower = lower, lower + 1
        lines = [row.updated(ID=n) for n, row in enumerate([*tops, *others], 1)]
        new = moordyn_inputs(list(self._types(spread).values()), points, lines)
        return with_new_lines(source, new).updated(OutList=new["OutList"])
