"""Changes to a copied deck, as a user would make them. Each gives the file and line that it changed."""

import shutil
from pathlib import Path

import floatdeck
from decks import set_input


def line_of(file, text):
    return next(n for n, line in enumerate(Path(file).read_text().splitlines(), 1) if text in line)


def keyed(file, key, value, **more):
    def plant(folder):
        for other, setting in more.items():
            set_input(folder / file, other, setting)
        return file, set_input(folder / file, key, value)

    return plant


def cells(file, heading, row, **changes):
    """New values in one row of the table that has a column called `heading`."""

    def plant(folder):
        lines = (folder / file).read_text().splitlines()
        top = next(n for n, line in enumerate(lines) if heading in line.split()[:14] and " - " not in line)
        columns, words = lines[top].split(), lines[top + 1 + row].split()
        for column, value in changes.items():
            words[columns.index(column)] = str(value)
        lines[top + 1 + row] = "  ".join(words)
        (folder / file).write_text("\n".join(lines) + "\n")
        return file, top + 2 + row

    return plant


def wamit(ending, change):
    def plant(folder):
        path = folder / f"HydroData/hull.{ending}"
        rows = change([line.split() for line in path.read_text().splitlines()])
        path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
        return f"HydroData/hull.{ending}", None

    return plant


def diagonal(key, index, value):
    def plant(folder):
        file = folder / "HydroDyn.dat"
        lines, top = file.read_text().splitlines(), line_of(file, key)
        words = lines[top - 1 + index].split()
        words[index] = str(value)
        lines[top - 1 + index] = " ".join(words)
        file.write_text("\n".join(lines) + "\n")
        return file.name, top

    return plant


def steps(*plants):
    """Several changes. The finding points at the last."""
    return lambda folder: [plant(folder) for plant in plants][-1]


def somewhere(*plants, file):
    """Several changes, whose finding points at another input."""
    return lambda folder: steps(*plants)(folder) and (file, None)


def as_version(version):
    def plant(folder):
        floatdeck.write(floatdeck.read(folder), folder.with_name("other"), openfast_version=version)
        shutil.rmtree(folder)
        folder.with_name("other").rename(folder)

    return plant
