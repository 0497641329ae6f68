import ast

import pytest

from tests.support import ROOT

LAYERS = ["netsim", "protocols", "scenarios"]


@pytest.mark.parametrize("layer", LAYERS[:-1])
def test_imports_run_one_way_and_only_scenarios_print(layer):
    above = LAYERS[LAYERS.index(layer) + 1 :]
    for file in (ROOT / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                modules = [getattr(node, "module", None) or alias.name for alias in node.names]
                assert not {module.split(".")[0] for module in modules} & set(above), file
            assert not (isinstance(node, ast.Name) and node.id == "print"), file
