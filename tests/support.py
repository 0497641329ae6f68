"""What many tests share."""

import json
from pathlib import Path

import pytest
from click.testing import CliRunner

from scenarios.cli import netsim as command

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "tests" / "samples"
HOSTILE_NAMES = ["</script><b>", "$a_{$", "[/bold]", "=1+1", "\x1b[31mred"]


def cli(*arguments):
    """Run `netsim` in this process; the result has exit_code, stdout and stderr."""
    words = [str(argument) for argument in arguments]
    return CliRunner().invoke(command, words, catch_exceptions=False, env={"COLUMNS": "80"})


def cli_json(*arguments):
    done = cli(*arguments, "--json")
    assert done.exit_code == 0, done.stderr
    return json.loads(done.stdout)


def refusal(*arguments):
    """The message of a command that must be refused as bad input."""
    done = cli(*arguments)
    assert done.exit_code == 2, done.stdout
    assert done.stdout == ""
    assert "Traceback" not in done.stderr
    return done.stderr


def public_topology(name):
    """A public data file. They belong to their makers, so they live beside the checkout."""
    path = ROOT.parent / "shared" / "topologies" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is not beside the checkout")
    return path
