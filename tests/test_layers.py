"""Imports point down the layers, and the lower layers only compute."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import cachelaws

PACKAGE = Path(cachelaws.__file__).parent
# The three papers share a rank, so none may import another. A public face ranks with its code.
RANK = {"core": 0, "popularity": 0.5, "growth": 0.5, "replication": 1, "expiry": 1, "hybrid": 1}
RANK |= {"practice": 2, "traces": 2.5, "notebook": 3, "publish": 4, "cli": 5}
MODULES = [p for p in sorted(PACKAGE.rglob("*.py")) if p.parent != PACKAGE or p.stem in RANK]
NOT_FOR_COMPUTING = {"matplotlib", "IPython", "pathlib", "os", "shutil", "tempfile", "tqdm"}


def layer(path):
    return path.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("own", RANK)
def test_imports_point_down(own):
    paths = [path for path in MODULES if layer(path) == own]
    assert paths
    for path in paths:
        tree = ast.parse(path.read_text(encoding="utf-8"))
        names = [name.split(".") for name in imports(tree)]
        used = {name[1] for name in names if name[0] == "cachelaws" and len(name) > 1} - {own}
        assert all(RANK[other] < RANK[own] for other in used), (path, used)
        if RANK[own] <= 1:
            assert not {name[0] for name in names} & NOT_FOR_COMPUTING, path
            calls = {getattr(n.func, "id", "") for n in ast.walk(tree) if isinstance(n, ast.Call)}
            assert not calls & {"print", "open"}, path


def test_every_module_has_a_layer():
    assert {layer(path) for path in MODULES} == set(RANK)


def test_the_library_loads_without_book_tooling():
    code = "import sys; from cachelaws import *; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "cachelaws.hybrid" in loaded
    assert not {"numba", "matplotlib", "pandas", "IPython", "nbformat", "yaml"} & set(loaded)
