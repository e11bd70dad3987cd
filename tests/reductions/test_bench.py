import gzip
import json
import signal
import sys
import time
from xml.etree import ElementTree

import psutil
import pytest

import reductions
import solver
from tests.helpers import needs, spawn

SAT = "c status: sat\np cnf 1 1\n1 0\n"


def shell(script):
    """The file is $0."""
    return ["sh", "-c", script]


@pytest.fixture
def suite(file):
    return file("suite/a.cnf", SAT).parent


@pytest.mark.parametrize(
    ("script", "outcome", "answer"),
    [
        ("echo sat", "answered", "sat"),
        ("printf 'c sat\\r\\ns  UNSATISFIABLE\\r\\n'", "answered", "unsat"),
        ("echo s cnf 1 4 7", "answered", "sat"),
        ("echo s cnf 0", "answered", "unsat"),
        ("exit 10", "answered", "sat"),
        ("exit 20", "answered", "unsat"),
        ("echo s cnf -1", "unknown", None),
        ("echo unknown", "unknown", None),
        ("echo sat; exit 20", "unreadable", None),
        ("echo sat >&2; printf '\\377 saturated'", "unreadable", None),
        ("echo s UNKNOWN; exit 65", "crash", None),
        ("kill -SEGV $$", "crash", None),
    ],
)
def test_the_usual_answers(suite, script, outcome, answer):
    (run,) = reductions.bench(suite, {"it": shell(script)}).runs
    assert (run["outcome"], run["answer"]) == (outcome, answer)


@pytest.mark.parametrize(
    ("command", "status", "phrase"),
    [
        ("sh -c 'echo sat'", 0, "solved of 1"),
        ("sh -c 'echo unknown'", 0, "solved of 1"),
        ("sh -c 'echo unsat'", 1, "wrong: it says unsat on a.cnf, but its status is sat"),
        ("no-such-solver", 2, "missing: it on a.cnf: cannot run no-such-solver"),
        ("sh -c 'echo broken >&2; exit 7'", 3, "crash: it on a.cnf: it ended with status 7: broken"),
        ("true", 3, "printed no answer"),
    ],
)
def test_exit_statuses(ure, suite, command, status, phrase):
    outcome = ure("bench", suite, "--solver", f"it={command}")
    assert outcome.status == status
    assert phrase in outcome.out


def test_solvers_that_contradict_each_other(file):
    folder = file("suite/a.cnf", "p cnf 0 0\n").parent
    scores = reductions.bench(folder, {"yes": shell("exit 10"), "no": shell("exit 20"), "shy": shell("echo unknown")})
    assert [run["solver"] for run in scores.wrong] == ["yes", "no"]
    assert [score.par2 for score in scores.solvers.values()] == [120, 120, 120]


@pytest.mark.parametrize(
    ("name", "content", "status"),
    [
        ("a.smt2", "; (set-info :status sat)\n(set-info :source |(check-sat)|)( set-info\n :status unsat)", "unsat"),
        ("a.smt2", "(set-info :status unknown)(check-sat)", None),
        ("a.opb", "* #variable= 1\r\n* status: unsat\r\n".encode("utf-16"), "unsat"),
        ("a.cnf.gz", gzip.compress(SAT.encode(), mtime=0), "sat"),
    ],
)
def test_the_status_of_a_file(file, name, content, status):
    (run,) = reductions.bench(file(f"suite/{name}", content).parent, {"it": "true"}).runs
    assert run["status"] == status


def test_a_name_reaches_the_solver_as_it_is(file):
    folder = file("suite/-$(touch x) ;'.cnf", SAT).parent
    commands = {"last": shell('test -f "$0" && echo sat'), "inside": [*shell('test -f "${0#f=}" && echo sat'), "f={}"]}
    assert [score.solved for score in reductions.bench(folder, commands).solvers.values()] == [1, 1]


def has_ended(pid_file):
    try:
        process = psutil.Process(int(pid_file.read_text()))
        return any(time.sleep(0.01) or process.status() == psutil.STATUS_ZOMBIE for _ in range(1_000))
    except psutil.NoSuchProcess:
        return True


def test_the_limit_ends_the_whole_group_and_counts_its_time(suite, tmp_path):
    script = f"echo unsat; (while :; do :; done) & echo $! >{tmp_path}/pid; wait"
    scores = reductions.bench(suite, {"it": shell(script)}, timeout=0.5)
    assert [(run["outcome"], run["cpu_seconds"] > 0.02) for run in scores.wrong] == [("timeout", True)]
    assert has_ended(tmp_path / "pid")


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_solver_outlives_the_command(suite, tmp_path, ending):
    pid = tmp_path / "pid"
    with spawn("bench", suite, "--solver", f"it=sh -c 'echo $$ >{pid}; exec sleep 99'") as command:
        while not (pid.exists() and pid.read_text()):
            assert command.poll() is None
            time.sleep(0.01)
        command.send_signal(ending)
    assert has_ended(pid)


def test_resuming_runs_only_what_is_new(suite, file, tmp_path):
    log, output = tmp_path / "log", tmp_path / "runs.jsonl"
    solvers = {"it": shell(f"basename $0 >>{log}; echo sat")}
    file("suite/b.cnf", SAT), file("suite/c.cnf", SAT)
    reductions.bench(suite, solvers, output=output)
    with pytest.raises(solver.InputError, match="--resume"):
        reductions.bench(suite, solvers, output=output)
    output.write_bytes(output.read_bytes()[:-9])
    file("suite/a.cnf", SAT.replace("sat", "unsat"))
    scores = reductions.bench(suite, solvers, output=output, resume=True)
    assert log.read_text().split() == ["a.cnf", "b.cnf", "c.cnf", "a.cnf", "c.cnf"]
    assert (scores.solvers["it"].solved, len(scores.wrong)) == (2, 1)
    assert [json.loads(line)["file"] for line in output.read_text().splitlines()] == [
        "a.cnf",
        "b.cnf",
        "a.cnf",
        "c.cnf",
    ]


def test_a_stored_result_of_version_1(suite, file):
    stored = (
        '{"version": 1, "file": "a.cnf", "digest": "d6e3e9111f3642fc", "solver": "it", "command": ["false"], '
        '"timeout": 60.0, "status": "sat", "outcome": "answered", "answer": "sat", "seconds": 1.5, '
        '"cpu_seconds": 1.25, "reason": ""}\n'
    )
    scores = reductions.bench(suite, ["it=false"], output=file("runs.jsonl", stored), resume=True)
    assert scores.solvers == {"it": reductions.Score(1, 0, 0, 0, 0, 1.5, 1.25)}


def test_bad_requests_change_nothing(suite, file, tmp_path):
    other = file("other.jsonl", '{"id": 1, "answer": "yes"}\n')
    for phrase, arguments, options in [
        ("not a result of ure bench", (suite, ["it=true"]), {"output": other, "resume": True}),
        ("it is the input", (suite, ["it=true"]), {"output": suite / "a.cnf", "resume": True}),
        ("NAME=COMMAND", (suite, ["cadical --seed=1"]), {}),
        ("two solvers", (suite, ["it=true", "it=false"]), {}),
        ("at least one", (suite, []), {}),
        ("no file below it", (file("empty/x.txt", "").parent, ["it=true"]), {}),
        ("several check-sat", (file("twice/x.smt2", "(check-sat)(check-sat)").parent, ["it=true"]), {}),
        ("cannot read this folder", (tmp_path / "absent", ["it=true"]), {}),
        ("folder that exists", (suite, ["it=true"]), {"plot": tmp_path / "absent" / "x.svg"}),
    ]:
        with pytest.raises(solver.InputError, match=phrase):
            reductions.bench(*arguments, **options)
    assert (other.read_text(), (suite / "a.cnf").read_text()) == ('{"id": 1, "answer": "yes"}\n', SAT)


def test_the_plot_has_each_name_as_text(suite, tmp_path):
    reductions.bench(suite, {"_$a<b$": shell("echo sat"), "none": shell("echo unknown")}, plot=tmp_path / "plot.svg")
    texts = {text.strip() for text in ElementTree.parse(tmp_path / "plot.svg").getroot().itertext()}
    assert texts >= {"_$a<b$ (1)", "none (0)"}


@pytest.mark.parametrize(
    ("tool", "format"),
    [
        pytest.param(tool, format, marks=needs(tool))
        for tool, format in [("cadical", "dimacs"), ("depqbf", "qdimacs"), ("cvc5", "smt2"), ("clasp", "opb")]
    ]
    + [(f"{sys.prefix}/bin/z3", "smt2")],
)
def test_real_solvers_on_a_generated_suite(tool, format, tmp_path):
    families = [("one-in-three", "pigeonhole"), ("unsat", "parity")]
    lines = [
        line
        for family, construct in families
        for answer in ("yes", "no")
        for line in reductions.generate(family, construct=construct, variables=8, answer=answer)
    ]
    list(solver.encode_all(lines, tmp_path, format=format, shuffle=1))
    scores = reductions.bench(tmp_path, {"it": [tool]})
    assert [(run["outcome"], run["answer"]) for run in scores.runs] == [
        ("answered", run["status"]) for run in scores.runs
    ]
