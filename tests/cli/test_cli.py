import os
import pty
import shlex
import sysconfig
from importlib.metadata import version

import click
import pytest

import solver
from solver.base.deadline import OutOfTime
from tests.helpers import python, spawn
from ure_cli.commands import ure as root


def every_command(command=root):
    yield command
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        yield from every_command(inner)


@pytest.mark.parametrize("command", list(every_command()), ids=lambda command: command.name)
def test_the_example_in_each_help_runs(ure, command, monkeypatch):
    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"), prepend=os.pathsep)  # for z3
    example = command.help.partition("Example:")[2].strip()
    assert example.startswith("ure ")
    outcome = ure(*shlex.split(example)[1:])
    assert outcome.status in (0, 1) and outcome.out


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("member a+ a", 0),
        ("member a+ ''", 1),
        ("member a[5,2] a", 2),
        ("member a", 2),
        ("member @- @-", 2),
        ("member @ a", 2),
        ("subset a a --timeout nan", 2),
        ("subset '(a|b)^2' a --method dime", 2),
        ("batch - --resume", 2),
        ("nonsense", 2),
        ("", 2),
        ("subset 'a[8,*]' '(a^3|a^5)*' --timeout 0.000001", 3),
    ],
)
def test_exit_status(ure, line, status):
    outcome = ure(*shlex.split(line))
    assert outcome.status == status
    assert bool(outcome.err) == (status == 2) != bool(outcome.out)


def test_the_version_is_alone_on_standard_output(ure):
    status, out, err = ure("--version")
    assert (status, out) == (0, f"ure, version {version('ure-solver')}\n")
    assert "compiled pass" in err


def test_a_crash_is_never_a_no(ure, monkeypatch):
    monkeypatch.setattr(solver, "subset", lambda *_, **__: 1 / 0)
    outcome = ure("subset", "a", "a")
    assert (outcome.status, outcome.out) == (4, "")
    assert outcome.err.startswith("internal error")


def test_the_supervisor_stops_native_code_and_survives_an_abort():
    report = python(
        """
import os, time
from ure_cli.supervisor import supervised
for call in (lambda: time.sleep(600), os.abort):
    try:
        supervised(call, 0.1)
    except Exception as error:
        print(type(error).__name__)
"""
    )
    assert report.split() == [OutOfTime.__name__, "OutOfReach"]


def test_json_is_the_batch_line(ure):
    (single,) = ure("subset", "@-", "a? || b*", "--json", stdin="(a? | b*)*").lines
    line = ure("batch", "examples/problems.jsonl").lines[0]
    assert {**single, "id": line["id"], "seconds": 0} == {**line, "seconds": 0}
    assert (single["witness"], single["reason"]) == ({"a": 2}, "a may occur at most once on the right")


def test_a_progress_bar_only_on_a_terminal():
    ours, theirs = pty.openpty()
    with spawn("batch", "examples/problems.jsonl", stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        assert len(process.stdout.readlines()) == 4
    assert b"\x1b[" in os.read(ours, 1 << 16)
    with spawn("batch", "examples/problems.jsonl") as process:
        assert process.communicate()[1] == "4 problems: 2 yes, 2 no, 0 unknown, 0 error; 0 not as expected\n"
    for end in (ours, theirs):
        os.close(end)
