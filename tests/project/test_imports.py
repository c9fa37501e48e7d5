"""Imports run one way, late ones included."""

import ast
import graphlib

import pytest

from decks import ROOT

SOURCE = ROOT / "generator"
# Each may import only from its own folder and from the rows below its own.
LAYERS = [
    {"__main__"},
    {"cli"},
    {"__init__"},
    {"api"},
    {"jobs"},
    {"design", "diffs"},
    {"checks"},
    {"similarity"},
    {"physics", "formats"},
    {"model"},
    {"errors", "resources", "version"},
]
HEAVY = ("capytaine", "distributed", "floatdeck.jobs.report")  # the last brings matplotlib
MODULES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for path in SOURCE.rglob("*.py")
}


def imported(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "name the module in full"
            whole = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in MODULES else node.module for name in whole)


def layer(module):
    folder = [*module.split("."), "__init__"][1]
    return next(n for n, row in enumerate(LAYERS) if folder in row), folder


def test_no_import_runs_in_a_circle():
    graph = {name: {other for other in imported(tree) if other in MODULES} for name, tree in MODULES.items()}
    assert sum(map(len, graph.values())) > 500
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as circle:
        pytest.fail(" <- ".join(circle.args[1]))


def test_every_import_runs_down_the_layers():
    upward = [
        (name, other)
        for name, tree in MODULES.items()
        for other in imported(tree)
        if other.startswith("floatdeck") and layer(other) != layer(name) and layer(other)[0] <= layer(name)[0]
    ]
    assert upward == []


def test_the_design_knows_no_file_format():
    designing = (tree for name, tree in MODULES.items() if layer(name)[1] == "design")
    assert [
        other for tree in designing for other in imported(tree) if other.startswith("floatdeck.formats")
    ] == []


def test_an_import_is_late_only_at_the_front_door_or_for_a_heavy_library():
    late = [
        (name, other)
        for name, tree in MODULES.items()
        if layer(name)[1] not in ("cli", "api")
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
        for other in imported(node)
        if not other.startswith(HEAVY)
    ]
    assert late == []
