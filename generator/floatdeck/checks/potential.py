"""Are the WAMIT data whole, and do they belong to this hull and this sea?"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from floatdeck.model.findings import Finding, error, note, warning
from floatdeck.model.hull.members import members
from floatdeck.model.hull.potential_flow import COLUMNS, INFINITE_FREQUENCY, ZERO_FREQUENCY, Coefficients
from floatdeck.model.remembered import remembered
from floatdeck.model.values import Array, Inputs
from floatdeck.physics.analysis import Analysis
from floatdeck.physics.hydro.submerged_volume import member_surface, submerged
from floatdeck.physics.hydro.waves import components, wave_model

_UNCOVERED = 0.01  # share of the sea's energy
_LONG_WAVE = 0.13  # rad/s; below this the excitation is hydrostatic
_HEADING = 1e-3  # degrees
_MISMATCH = 0.15
_VOLUME = (0.03, 0.15)  # members that differ from PtfmVol0 by more than the latter do not describe the hull


def _second_order_names(hydro: Inputs) -> list[str]:
    names = [
        f"{hydro[key]}{'d' * (hydro[key] > 9)}" for key in ("MnDrift", "NewmanApp", "DiffQTF") if hydro[key]
    ]
    return names + ([f"{hydro['SumQTF']}s"] if hydro["SumQTF"] else [])


@remembered
def _holes(table: Coefficients, name: str) -> tuple[int, int]:
    """How many pairs of periods, and of headings, neither a second-order table nor its mirror image holds."""
    count = len(COLUMNS[name].periods)
    lacking = []
    for pairs in (table.rows[:, [0, count - 1]], table.rows[:, count : count + 2]):
        pairs = np.unique(pairs, axis=0)
        first, second = np.unique(pairs[:, 0]), np.unique(pairs[:, 1])
        if np.array_equal(first, second):
            pairs = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0)
        lacking.append(len(first) * len(second) - len(pairs))
    return lacking[0] if count == 2 else 0, lacking[1]


def _wave_headings(sea: Inputs) -> tuple[float, float]:
    spread = (
        sea["WaveDirRange"] / 2 * (sea["WaveDirMod"] == 1 and wave_model(sea) > 1 and sea["WaveNDir"] > 1)
    )
    return sea["WaveDir"] - abs(spread), sea["WaveDir"] + abs(spread)


def _uncovered(low: float, high: float, headings: Array, name: str) -> str:
    """A sentence if waves from `low` to `high` lie beyond a file's headings, by any number of whole turns."""
    least, most = float(headings.min()), float(headings.max())
    if (
        most - least >= 360 - _HEADING
        or (low - least + _HEADING) % 360 + high - low <= most - least + 2 * _HEADING
    ):
        return ""
    waves = f"{low:g}°" if low == high else f"{low:g}° to {high:g}°"
    has = f"only {least:g}°" if least == most else f"{least:g}° to {most:g}°"
    return (
        f"The waves head toward {waves}, but the .{name} file has {has}. Turn the waves or extend the file."
    )


def second_order(analysis: Analysis) -> Iterator[Finding]:
    hydro, sea = analysis.deck.floater.hydro, analysis.deck.site.sea
    if hydro is None or sea is None:
        return
    for data in analysis.deck.floater.potential_flow:
        for name in (name for name in _second_order_names(hydro) if name in data.tables):
            table, count = data.tables[name], len(COLUMNS[name].periods)
            periods, headings = _holes(table, name)
            if periods:
                message = (
                    f"The QTF lacks {periods} pairs of periods, and OpenFAST will call it too sparse. Check that"
                    " equal periods are printed alike in both columns."
                )
                yield error("sparse-qtf", message, table.origin())
            if headings:
                message = (
                    f"The .{name} file has several headings but lacks {headings} of their crossed pairs, and"
                    " OpenFAST will call it too sparse. Compute every pair, or keep only the heading of the sea."
                )
                yield error("sparse-qtf", message, table.origin())
            low, high = (angle - hydro["PtfmRefY"] for angle in _wave_headings(sea))
            message = _uncovered(low, high, table.rows[:, count], name)
            if message and wave_model(sea) and hydro["NBodyMod"] != 2:
                yield error("heading-not-covered", message, sea.origin("WaveDir"))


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
        low, high = (angle - hydro["PtfmRefY"] for angle in _wave_headings(sea))
        if hydro["ExctnMod"] == 1 and wave_model(sea):
            headings = excitation.rows[:, 1]
            if hydro["PtfmYMod"] == 1 and (headings.min(), headings.max()) != (-180, 180):
                message = (
                    f"With PtfmYMod 1 the .3 file must span exactly -180° to 180°, and it spans {headings.min():g}°"
                    f" to {headings.max():g}°. Extend the file, or set PtfmYMod to 0."
                )
                yield error("heading-not-covered", message, hydro.origin("PtfmYMod"))
            elif hydro["NBodyMod"] != 2 and (message := _uncovered(low, high, headings, "3")):
                yield error("heading-not-covered", message, sea.origin("WaveDir"))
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
    highest = max(float(data.frequencies("1").max(initial=0)) for data in deck.floater.potential_flow)
    if hydro["RdtnMod"] == 1 and hydro["RdtnTMax"] and highest * step > math.pi:
        message = (
            f"A time step of {step:g} s resolves frequencies up to {math.pi / step:.3g} rad/s, but the .1 file"
            f" reaches {highest:.3g} rad/s, so OpenFAST stops. Shorten DT, or drop the shortest periods."
        )
        yield error("radiation-step", message, deck.simulation.origin("DT"))
    if (modes := hydro["NAddDOF"][0]) > 0 and hydro["NBody"] == 1 and len(hydro["AddF0"]) < 6 + modes:
        message = (
            f"NAddDOF is {modes}, so AddF0 and the added matrices need {6 + modes} rows, and they have"
            f" {len(hydro['AddF0'])}. OpenFAST stops; add rows and columns, or set it to 0."
        )
        yield error("too-few-values", message, hydro.origin("NAddDOF"))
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
                    f" the sea's energy, which is more than {_UNCOVERED:.0%}."
                    " OpenFAST leaves that part out. Solve the hull over a wider range."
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
            f"C55 is {stated:.3g} N m/rad, but the long-wave loads in .1 and .3 imply {implied:.3g};"
            f" they differ by more than {_MISMATCH:.0%}. The file seems to hold the weight's part,"
            " which ElastoDyn adds again, or to belong to another hull. Solve it with the centre of gravity at"
            " the origin."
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
            f" file, displace {volume:,.0f} m³; they differ by more than {_VOLUME[0]:.0%}. Use the panel code's volume,"
            " and balance with ballast."
        )
        yield warning("displacement-mismatch", message, hydro.origin("PtfmVol0"))
