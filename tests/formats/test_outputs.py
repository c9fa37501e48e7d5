"""Output files against openfast-io's reader. The samples are OpenFAST 5.0's, of 3 s of iti-barge in waves."""

import struct

import numpy as np
import pytest
from openfast_io.FAST_output_reader import load_ascii_output, load_binary_output

import floatdeck
from decks import ROOT
from floatdeck.formats.outputs import read_output

SAMPLES = ROOT / "tests/data/outputs"


def as_layout(layout):
    """The compressed sample in an older layout, which has names of ten letters, and for layout 1 a packed time."""
    data = (SAMPLES / "compressed.outb").read_bytes()
    _, width, channels, steps, start, step = struct.unpack_from("<hhiidd", data)
    labels = 28 + 8 * channels + 4 + struct.unpack_from("<i", data, 28 + 8 * channels)[0]
    values = labels + 2 * width * (channels + 1)
    names = b"".join(data[n : n + width].ljust(10)[:10] for n in range(labels, values, width))
    times = (np.arange(steps) * round(1000 * step) - 500).astype("<i4").tobytes() * (layout == 1)
    clock = (1000.0, -500.0) if layout == 1 else (start, step)
    return (
        struct.pack("<hiidd", layout, channels, steps, *clock)
        + data[28:labels]
        + names
        + times
        + data[values:]
    )


@pytest.mark.parametrize("name", ["compressed.outb", "uncompressed.outb", "text.out", 1, 2])
def test_every_layout_agrees_with_openfast_io(name, tmp_path):
    path = SAMPLES / str(name)
    if name in (1, 2):
        (path := tmp_path / "old.outb").write_bytes(as_layout(name))
    theirs, info, *_ = (load_binary_output if path.suffix == ".outb" else load_ascii_output)(str(path))
    output = read_output(path)
    assert (output.names, output.units) == (info["attribute_names"][1:], info["attribute_units"][1:])
    ours = np.column_stack([output.time, *map(output.values, range(len(output.names)))])
    assert ours == pytest.approx(theirs, rel=1e-6, abs=1e-9)
    assert output.time[-1] == pytest.approx(3) and output.channel("ptfmpitch")[0] == pytest.approx(
        1.299, abs=1e-3
    )


def test_a_modules_own_file_has_the_main_files_values():
    own, main = (read_output(SAMPLES / name) for name in ("moordyn.out", "text.out"))
    assert np.interp(main.time, own.time, own.channel("FairTen1"))[1:] == pytest.approx(
        main.channel("FairTen1")[1:], rel=0.01
    )


@pytest.mark.parametrize("name", ["compressed.outb", "uncompressed.outb", "text.out"])
@pytest.mark.parametrize("lost", [3, 41, 10_000_000])
def test_a_file_that_was_cut_is_never_read_as_whole(name, lost, tmp_path):
    (tmp_path / name).write_bytes((SAMPLES / name).read_bytes()[:-lost])
    with pytest.raises(floatdeck.InputError, match="cut off"):
        read_output(tmp_path / name)


def test_fortrans_oddities_and_invalid_channels(tmp_path):
    text = "Time\tA\tB\tInvalid\tA\n(s)\t(kN·m)\t(m/s^2)\tINVALID\t(kN·m)\n"
    text += "0\t1.0-100\t*****\t0\t1\n1\t2.0D+00\t3\t0\t5\n"
    (tmp_path / "a.out").write_bytes(text.replace("\n", "\r\n").encode("latin-1"))
    results = floatdeck.results(tmp_path / "a.out")
    channels = results.runs[0]["channels"]
    assert {name: one["max"] for name, one in channels.items()} == {"A": 2, "B": None, "A (2)": 5}
    assert channels["A"]["unit"] == "kN·m" and [found.code for found in results.findings] == ["not-finite"]


@pytest.mark.parametrize(
    ("text", "said", "line"),
    [
        ("WAMIT's .out file\n1 2 3\n", "no output of OpenFAST's", None),
        ("Time A\n(s) (m)\n0 1\n1\n2 3\n", "does not hold 2 numbers", 4),
        ("Time A\n(s) (m)\n0 1\n1 2\n0 1\n1 2\n", "several runs", None),
    ],
)
def test_what_is_no_output_is_refused(text, said, line, tmp_path):
    (tmp_path / "a.out").write_text(text)
    with pytest.raises(floatdeck.InputError, match=said) as caught:
        read_output(tmp_path / "a.out")
    assert caught.value.line == line
