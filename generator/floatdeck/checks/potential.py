"""Are the WAMIT data whole, and do they belong to this hull and this sea?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.hull.members import members
from floatdeck.model.hull.potential_flow import INFINITE_FREQUENCY, ZERO_FREQUENCY, Coefficients
from floatdeck.model.values import DEFAULT, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.hydro.waves import components, wave_model

_UNCOVERED = 0.01  # share of the sea's energy
_LONG_WAVE = 0.13  # rad/s; below this the excitation is hydrostatic
_MISMATCH = 0.15
_VOLUME = (0.03, 0.15)  # members that differ from PtfmVol0 by more than the latter do not describe the hull


def _second_order_names(hydro: Inputs) -> list[str]:
    names = [
        f"{hydro[key]}{'d' * (hydro[key] > 9)}" for key in ("MnDrift", "NewmanApp", "DiffQTF") if hydro[key]
    ]
    return names + ([f"{hydro['SumQTF']}s"] if hydro["SumQTF"] else [])


def _holes(table: Coefficients) -> int:
    """How many period pairs of a QTF neither it nor its mirror image holds."""
    pairs = np.unique(table.rows[:, :2], axis=0)
    first, second = np.unique(pairs[:, 0]), np.unique(pairs[:, 1])
    if np.array_equal(first, second):
        pairs = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0)
    return len(first) * len(second) - len(pairs)


def files(analysis: Analysis) -> Iterator[Finding]:
    hydro, sea = analysis.deck.floater.hydro, analysis.deck.site.sea
    for data in analysis.deck.floater.potential_flow if hydro and sea else ():
        assert hydro is not None and sea is not None
        radiation, excitation = data.tables["1"], data.tables["3"]
        for limit, name in ((ZERO_FREQUENCY, "zero"), (INFINITE_FREQUENCY, "infinite")):
            if not (np.sign(radiation.rows[:, 0]) == limit).any():
                message = (
                    f"There are no rows for {name} frequency (period {limit:g}), which OpenFAST needs. Have"
                    " the panel code compute that limit."
                )
                yield error("missing-frequency-limit", message, radiation.origin())
        odd = np.setxor1d(radiation.rows[radiation.rows[:, 0] > 0, 0], excitation.rows[:, 0])
        if len(odd) and hydro["ExctnMod"] == 1:
            where = np.flatnonzero(excitation.rows[:, 0] == odd[0])
            message = (
                f"{len(odd)} periods, such as {odd[0]:.8g} s, are not in both .1 and .3; OpenFAST needs them"
                " exactly equal. Print both from the same numbers."
            )
            yield error("periods-differ", message, excitation.origin(int(where[0]) if len(where) else 0))
        headings, spread = (
            excitation.rows[:, 1],
            sea["WaveDirRange"] / 2 * (sea["WaveDirMod"] == 1 and wave_model(sea) > 1),
        )
        low, high = (
            (-180, 180) if hydro["PtfmYMod"] == 1 else (sea["WaveDir"] - spread, sea["WaveDir"] + spread)
        )
        if (
            wave_model(sea)
            and hydro["ExctnMod"] == 1
            and hydro["NBodyMod"] != 2
            and (low < headings.min() - 1e-6 or high > headings.max() + 1e-6)
        ):
            message = (
                f"The waves come from {low:g}° to {high:g}°, but the .3 file spans {headings.min():g}° to"
                f" {headings.max():g}°. Turn the waves or extend the file."
            )
            yield error("heading-not-covered", message, sea.origin("WaveDir"))
        for name in _second_order_names(hydro):
            if name[-1] in "ds" and name in data.tables and (holes := _holes(data.tables[name])):
                message = (
                    f"The QTF lacks {holes} pairs of periods, and OpenFAST will call it too sparse. Are equal"
                    " periods printed alike in both columns?"
                )
                yield error("sparse-qtf", message, data.tables[name].origin())
        model = data.state_spaces.get("ssexctn")
        if model and hydro["ExctnMod"] == 2 and model.heading != sea["WaveDir"]:
            message = (
                f"WaveDir is {sea['WaveDir']:g}°, but the state-space excitation was fitted for"
                f" {model.heading:g}°. Make them equal."
            )
            yield error("heading-not-covered", message, sea.origin("WaveDir"))


def settings(analysis: Analysis) -> Iterator[Finding]:
    deck, hydro = analysis.deck, analysis.deck.floater.hydro
    if hydro is None or hydro["PotMod"] != 1:
        return
    step = deck.simulation.number("DT")
    if (
        hydro["RdtnDT"] != DEFAULT
        and (hydro["RdtnMod"] or hydro["ExctnMod"] == 2)
        and not math.isclose(hydro["RdtnDT"], step, rel_tol=1e-6)
    ):
        yield error(
            "radiation-step",
            f'RdtnDT is {hydro["RdtnDT"]:g} s and must equal DT, {step:g} s. Write "default".',
            hydro.origin("RdtnDT"),
        )
    highest = max(float(data.frequencies("1").max(initial=0)) for data in deck.floater.potential_flow)
    if hydro["RdtnMod"] == 1 and highest * step > math.pi:
        message = (
            f"A step of {step:g} s resolves {math.pi / step:.3g} rad/s, short of the .1 file's {highest:.3g}."
            " Shorten DT."
        )
        yield error("radiation-step", message, deck.simulation.origin("DT"))
    if deck.site.environment["MSL2SWL"]:
        message = (
            f"MSL2SWL is {deck.site.environment['MSL2SWL']:g} m and must be 0 with potential flow. Put the"
            " tide into the depth."
        )
        yield error("tide-with-potential-flow", message, deck.site.environment.origin("MSL2SWL"))
    chosen = [key for key in ("MnDrift", "NewmanApp", "DiffQTF") if hydro[key]]
    if len(chosen) > 1:
        yield error(
            "second-order-conflict",
            f"{' and '.join(chosen)} are both on; only one may be. Set the other to 0.",
            hydro.origin(chosen[1]),
        )


def coverage(analysis: Analysis) -> Iterator[Finding]:
    """OpenFAST takes the wave load as zero beyond the data, and says nothing."""
    hydro, sea = analysis.deck.floater.hydro, analysis.deck.site.sea
    if hydro is None or sea is None:
        return
    omega, variances = components(sea, 400)
    for data in analysis.deck.floater.potential_flow if len(omega) else ():
        for name in ("3", *_second_order_names(hydro)):
            known = data.frequencies(name) if name in data.tables else np.zeros(0)
            share = (
                float(variances[(omega > known[-1]) | (omega < known[0])].sum() / variances.sum())
                if len(known)
                else 0.0
            )
            if share > _UNCOVERED:
                message = (
                    f"The .{name} data span {known[0]:.3g} to {known[-1]:.3g} rad/s and miss {share:.1%} of"
                    f" the sea's energy (over {_UNCOVERED:.0%}). OpenFAST leaves that part out. Solve the"
                    " hull over a wider range."
                )
                yield warning("sea-not-covered", message, data.tables[name].origin())
    if hydro["DiffQTF"] and sea["WvLowCOffD"] > 0:
        message = (
            f"WvLowCOffD is {sea['WvLowCOffD']:g} rad/s; above 0 it removes the mean drift. Set it to 0."
        )
        yield warning("mean-drift-cut", message, sea.origin("WvLowCOffD"))


def hydrostatics(analysis: Analysis) -> Iterator[Finding]:
    """In very long waves a hull feels the slope of the water: X5 / X1 = (C55 + g A51) / (g (ρV + A11)).

    So the .1 and .3 files imply the pitch stiffness that the .hst file should hold.
    """
    deck, bodies = analysis.deck, analysis.hull.bodies
    if bodies is None or len(bodies.origins) > 1 or bodies.origins.any():
        return
    solution, site = bodies.solutions[0], deck.site
    stated = float(solution.stiffness[4, 4])
    rows = solution.data.tables["hst"].rows
    origin = solution.data.tables["hst"].origin(int(np.argmax((rows[:, 0] == 5) & (rows[:, 1] == 5))))
    if stated < 0:
        yield note(
            "negative-hydrostatic-stiffness",
            f"C55 is {stated:.3g} N m/rad. That is right for a deep hull: ElastoDyn adds the weight's part.",
            origin,
        )
    omega = solution.data.frequencies("3")[:1]
    if (
        not len(omega)
        or omega[0] * (bodies.volume ** (1 / 3) / 25) ** 0.5 > _LONG_WAVE
        or 0 not in solution.data.tables["3"].rows[:, 1]
    ):
        return
    load, added = solution.excitation(omega, 0.0)[0], solution.added_mass(omega)[0]
    if load[0].imag == 0:
        return
    implied = site.gravity * (
        (site.water_density * bodies.volume + added[0, 0]) * load[4].imag / load[0].imag - added[4, 0]
    )
    size = max(
        abs(implied),
        site.gravity * abs(added[4, 0]),
        0.01 * site.gravity * site.water_density * bodies.volume ** (4 / 3),
    )
    if abs(stated - implied) > _MISMATCH * size:
        message = (
            f"C55 is {stated:.3g} N m/rad, but the long-wave loads in .1 and .3 imply {implied:.3g} (over"
            f" {_MISMATCH:.0%} apart). The file seems to hold the weight's part, which ElastoDyn adds again,"
            " or to belong to another hull. Solve it with the centre of gravity at the origin."
        )
        yield warning("hst-holds-weight", message, origin)


def displacement(analysis: Analysis) -> Iterator[Finding]:
    hydro, bodies, site = analysis.deck.floater.hydro, analysis.hull.bodies, analysis.deck.site
    surfaces = (
        [member_surface(member, np.ones(2)) for member in members(hydro) if member.row["PropPot"]]
        if hydro
        else []
    )
    if hydro is None or bodies is None or len(surfaces) < 2:  # a lone member is a stand-in that gives drag
        return
    volume, deeper = (
        float(submerged(np.concatenate(surfaces) + np.array([0, 0, lift]))[0]) for lift in (0.0, 0.01)
    )
    waterplane = sum(float(np.diag(one.stiffness)[2::6].sum()) for one in bodies.solutions) / (
        site.water_density * site.gravity
    )
    if (
        volume > 0
        and math.isclose((volume - deeper) / 0.01, waterplane, rel_tol=0.02)
        and _VOLUME[0] < abs(bodies.volume / volume - 1) < _VOLUME[1]
    ):
        message = (
            f"PtfmVol0 is {bodies.volume:,.0f} m³, but the members, whose waterplane is that of the .hst"
            f" file, displace {volume:,.0f} m³ (over {_VOLUME[0]:.0%} apart). Use the panel code's volume,"
            " and balance with ballast."
        )
        yield warning("displacement-mismatch", message, hydro.origin("PtfmVol0"))
