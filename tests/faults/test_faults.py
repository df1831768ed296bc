import ast
import tomllib
from pathlib import Path

HERE = Path(__file__).parent


def test_every_fault_changes_one_place_and_still_parses():
    for name, fault in tomllib.loads((HERE / "faults.toml").read_text(encoding="utf-8")).items():
        source = (HERE.parents[1] / "lib/cachelaws" / fault["file"]).read_text(encoding="utf-8")
        assert source.count(fault["old"]) == 1, name
        assert ast.dump(ast.parse(source.replace(fault["old"], fault["new"]))) != ast.dump(
            ast.parse(source)
        ), name
