"""A comparison of classes, and of one protocol under several parameters."""

import json
from dataclasses import dataclass

import pytest

from netsim import InputError
from protocols import ClassicDV, MinHop, SecureDV
from scenarios import Scenario, compare, run
from tests.support import cli

SCENARIO = Scenario(topology="random:8", packets=0)


class Chatty(MinHop):
    @dataclass
    class Params:
        words: int = 1
        spare: tuple[int, ...] = ()

    def on_start(self):
        for _ in range(self.node.params.words):
            self.node.send(0)

    def on_message(self, sender, distance, message):
        return False


def methods(given, **settings):
    return compare(SCENARIO.replace(methods=given, **settings)).methods


def test_each_set_of_parameters_is_a_method_and_overrides_the_shared_ones():
    found = methods([SecureDV, Chatty, (Chatty, {"words": 5})], param={"words": 2})
    assert list(found) == ["secure-dv", "Chatty", "Chatty(words=5)"]
    for label, words in (("Chatty", 2), ("Chatty(words=5)", 5)):
        alone = run(SCENARIO.replace(protocol=Chatty, param={"words": words}))
        assert found[label].messages == alone.messages
    assert found["Chatty(words=5)"].messages > found["Chatty"].messages


def test_classes_of_one_name_are_told_apart_and_repeats_are_dropped():
    first, second = (type("Mine", (base,), {}) for base in (MinHop, ClassicDV))
    found = methods([first, second, first, "secure-dv", SecureDV])
    assert list(found) == ["Mine (1)", "Mine (2)", "secure-dv"]
    assert len(found["Mine (1)"].route) == 2 < len(found["Mine (2)"].route)


def test_one_method_needs_no_list_and_a_dict_gives_labels():
    assert list(methods(Chatty)) == ["Chatty"]
    assert list(methods((Chatty, {"words": 0}))) == ["Chatty(words=0)"]
    found = methods({"best": "optimum", "optimum": "direct"})
    assert found["best"].gap == (0,) < found["optimum"].gap


def test_the_command_line_and_files_spell_parameters_in_parentheses(tmp_path):
    name = f"{__file__}:Chatty"
    spelt = f"direct,{name}(words=3, spare=[1, 2])"
    done = cli("compare", "line:3", "--methods", spelt, "--packets", "0", "--json")
    assert list(json.loads(done.stdout)["methods"]) == spelt.split(",", 1)
    file = tmp_path / "study.toml"
    file.write_text(
        f"topology = 'line:3'\nmethods = ['{name}(words=3)', ['{name}', {{words = 4}}]]"
    )
    three, four = compare(Scenario(topology=file, packets=0)).methods.values()
    assert four.messages == three.messages + 3


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ([(Chatty, {"word": 1})], "did you mean 'words'"),
        ([(Chatty, {"words": "many"})], "must be a whole number"),
        ("direct(words=1)", "takes no parameters"),
        ("aodv(a=1, a=2)", "twice"),
        ("aodv(a=1,direct", "closing parenthesis"),
        ([int], "must be a list of methods"),
    ],
)
def test_bad_methods_are_refused(given, cause):
    with pytest.raises(InputError, match=cause):
        methods(given)
