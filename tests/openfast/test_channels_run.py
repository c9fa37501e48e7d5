"""OpenFAST itself on retired and unknown channels."""

from dataclasses import replace

import pytest

from decks import deck
from runs import simulate, with_structure

pytestmark = pytest.mark.openfast


def test_renamed_channels_hold_what_their_old_names_meant(tmp_path):
    source = with_structure(deck("oc3-spar"), OutList=("mRotSpeed", "RotSpeed", "WindVxi", "BldPRate1"))
    aero = source.turbine.aero.updated(OutList=("RtAeroFxg", "RtAeroFxh"))
    hydro = source.floater.hydro.updated(OutList=("WRPSurge", "HdrStcFzi", "M1N1FAxi", "Nothing"))
    source = replace(
        source,
        simulation=source.simulation.updated(TMax=0.2, OutFileFmt=1),
        turbine=replace(source.turbine, aero=aero),
        floater=replace(source.floater, hydro=hydro),
        mooring=source.mooring.updated(OutList=("FairTen1", "FairTen9", "fx"), TmaxIC=2),
        site=replace(source.site, sea=source.site.sea.updated(WaveMod=0)),
    )
    series = simulate(source, tmp_path / "deck")
    assert series["mrotspeed"] == pytest.approx(-series["rotspeed"])
    assert series["rtaerofxi"][-1] == pytest.approx(series["rtaerofxh"][-1], rel=0.05)
    buoyancy = source.site.water_density * source.site.gravity * hydro["PtfmVol0"][0]
    assert series["b1hdsfzi"][0] == pytest.approx(buoyancy, rel=0.01)
    assert "prpsurge" in series
    assert "fairten9" not in series
