"""WAMIT's low-order panel meshes."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from floatdeck.errors import InputError
from floatdeck.formats.syntax import text
from floatdeck.model.values import Array


def read_gdf(path: Path) -> tuple[Array, bool]:
    """All of the hull's panels (n × 4 × 3), and whether it is mirrored in the x-z plane."""
    lines = text.numbered(text.read_text(path, text.MAX_DATA_BYTES), path)
    if len(lines) < 5 or len(lines[2].text.split()) < 2 or not lines[3].text.split():
        raise InputError("the file ends within its header; is it a .gdf mesh?", str(path), len(lines))
    mirrors = [text.number(word, lines[2], "ISX ISY") for word in text.words(lines[2].text)[:2]]
    count = int(text.number(text.words(lines[3].text)[0], lines[3], "NPAN"))
    numbers = [
        text.number(word, line, None)
        for line in lines[4:]
        for word in text.words(text.split_remark(line.text)[0])
    ]
    if count < 1 or len(numbers) != 12 * count:
        raise lines[3].fault(
            "NPAN",
            f"{count} panels need {12 * count} coordinates, but {len(numbers)} follow; only low-order meshes"
            " are read",
        )
    panels = np.array(numbers, dtype=float).reshape(count, 4, 3)
    panels = panels[panels[:, :, 2].min(axis=1) < -1e-6]  # any lid goes; the solver makes its own
    for axis, mirrored in enumerate(mirrors):
        if mirrored:
            panels = np.concatenate([panels, panels[:, ::-1] * (1 - 2 * np.eye(3)[axis])])
    return panels, bool(mirrors[1])
