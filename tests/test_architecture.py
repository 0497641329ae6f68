import ast

import pytest

from tests.support import ROOT


@pytest.mark.parametrize("layer", ["netsim", "protocols"])
def test_only_scenarios_print(layer):
    for file in (ROOT / layer).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            assert not (isinstance(node, ast.Name) and node.id == "print"), file
