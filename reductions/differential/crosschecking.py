"""Differential testing (McKeeman 1998): every procedure that applies answers each problem, and all must agree."""

import math
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack, closing, suppress
from functools import partial
from os import PathLike
from typing import NamedTuple, cast

from reductions.commands import Command
from reductions.differential.contestants import CONTESTANTS, FOR_A_CLASS, RESERVED, Contestant
from reductions.differential.program import Program
from reductions.differential.report import Answers, Disagreement, Report
from reductions.differential.shrinking import shrink
from reductions.differential.streams import Selection, stream_of
from reductions.sources.enumeration import TooManyWords
from solver.base.deadline import OutOfTime, effort_slice, time_limit
from solver.base.errors import CircuitTooLarge, InputError, NotApplicable
from solver.base.limits import headroom
from solver.batches.executors import run_in_order
from solver.batches.problems import EXPRESSION_KINDS, Problem, decide_problem
from solver.batches.running import Problems
from solver.decide.portfolio.method_table import AUTO
from solver.decide.result import Result

# Generated problems are small. A method that needs more than this does not suit the problem, and only slows the run.
_EFFORT_ON_GENERATED = 0.06
_MOST_SHRUNK = 5
_COMMAND, _PROOF = "command", "proof"
_SECONDS_TO_SHRINK, _SECONDS_TO_SHRINK_IN_A_CLASS = 20.0, 5.0


def crosscheck(
    count: int | None = None,
    seed: int = 0,
    *,
    problems: Problems | None = None,
    contestants: Mapping[str, Contestant] | None = None,
    command: Command | Sequence[Sequence[str]] | None = None,
    timeout: float | None = 2.0,
    jobs: int | None = None,
    cluster: str | None = None,
    progress: Callable[[int], None] | None = None,
    proofs: bool = False,
    class_: str | None = None,
    problem: str | Sequence[str] = (),
    exhaustive: int | None = None,
    fail_fast: bool = False,
) -> Report:
    """Compare the methods, and any further `contestants`, on `count` generated problems or on `problems`.

    A contestant takes a problem line as a dict. It returns a bool, "yes" or "no", a result, or None to pass. `command`
    is a program that answers problem lines, as a text or a list of words; a list of such lists is several programs.
    `timeout` is for each program and each built-in contestant on each problem. With `proofs`, the checker takes part
    too. `class_` is "dime" or "dims", `problem` has the kinds of line to keep, and `exhaustive` is a number of symbols.
    """
    extra, commands = dict(contestants or {}), _named(command)
    if taken := extra.keys() & (RESERVED | {*commands, _PROOF if proofs else None}):
        raise InputError(f"the name {min(taken)} belongs to a built-in contestant")
    kinds = [problem] if isinstance(problem, str) else list(dict.fromkeys(problem))
    stream = stream_of(Selection(count, seed, problems, class_, kinds, exhaustive))
    report = Report(under_test=[*extra, *commands], covered=stream.covered)
    extra |= {_PROOF: partial(_by_its_proof, timeout)} if proofs else {}
    lineup = _Lineup(extra, timeout, math.inf if problems is not None or class_ else _EFFORT_ON_GENERATED, class_)
    with ExitStack() as stack:
        # The programs stay with this process, so that there is one of each however many workers there are.
        programs = {name: stack.enter_context(closing(Program(words, timeout))) for name, words in commands.items()}
        everyone = lineup._replace(extra={**extra, **programs})
        outcomes = run_in_order(partial(_ask, lineup), stream.problems, jobs, cluster)
        for line, outcome in stack.enter_context(closing(outcomes)):
            answers = _received(outcome) | _ask(everyone, line, programs)
            report.add(answers)
            report.add_coverage(line, answers)
            if proofs and line["problem"] in EXPRESSION_KINDS and answers.get(AUTO) in ("yes", "no"):
                report.proofs_asked += 1
                report.proved += answers.get(_PROOF) == answers[AUTO]
            if _culprits(answers):
                shrinks = len(report.disagreements) < _MOST_SHRUNK and "worker" not in answers
                found = Disagreement(line, answers)
                report.disagreements.append(_shrunk(found, everyone) if shrinks else found)
            if progress:
                progress(report.problems)
            if fail_fast and report.disagreements:
                break
    return report


def _named(command: Command | Sequence[Sequence[str]] | None) -> dict[str, Command]:
    """The first program is `command`, and the next ones are `command-2` and so on."""
    if command is None:
        return {}
    is_one = all(isinstance(word, str | PathLike) for word in command)
    several = cast(Sequence[Command], [command] if is_one else command)
    return {_COMMAND if number == 1 else f"{_COMMAND}-{number}": one for number, one in enumerate(several, 1)}


def _by_its_proof(timeout: float | None, problem: Problem) -> Result | None:
    from solver.proofs.certifying import checked_proof

    if problem["problem"] not in EXPRESSION_KINDS:
        return None
    result = decide_problem(problem)
    return result if checked_proof(problem, result, timeout) else None


def _received(outcome: Callable[[], Answers]) -> Answers:
    try:
        return outcome()
    except InputError:
        raise
    except Exception as error:
        return {"worker": f"crashed: {error!r}"}


class _Lineup(NamedTuple):
    """Who takes part beside the built-in contestants, and for how long."""

    extra: Mapping[str, Contestant]
    timeout: float | None
    effort: float  # for a built-in contestant other than `auto`
    class_: str | None


@headroom()
def _ask(lineup: _Lineup, problem: Problem, only: Collection[str] | None = None) -> Answers:
    answers = {}
    for name, contestant in {**(FOR_A_CLASS if lineup.class_ else CONTESTANTS), **lineup.extra}.items():
        effort = math.inf if name in lineup.extra or name == AUTO else lineup.effort
        if (only is None or name in only) and (answer := _answer(contestant, problem, lineup.timeout, effort)):
            answers[name] = answer
    return answers


def _answer(contestant: Contestant, problem: Problem, timeout: float | None, effort: float) -> str | None:
    answer: bool | str | Result | None = Result("unknown")
    try:
        with time_limit(timeout), effort_slice(effort):
            answer = contestant(problem)
    except (NotApplicable, CircuitTooLarge, TooManyWords):
        return None
    except (OutOfTime, MemoryError):
        return "unknown"
    except Exception as error:
        if isinstance(error, InputError) and contestant is decide_problem:
            raise InputError(f"in the problem {problem.get('id')}: {error}") from None
        return f"crashed: {error!r}"
    if isinstance(answer, Result):
        return answer.answer
    if isinstance(answer, bool):
        return "yes" if answer else "no"
    return None if answer == "unknown" else answer


def _culprits(answers: Answers) -> set[str]:
    """One contestant that crashed, or else one for each of two opposite answers. Empty if all is well."""
    if crashed := [name for name, answer in answers.items() if answer not in ("yes", "no", "unknown")]:
        return {crashed[0]}
    # `expected` holds for this problem only, so it is the last choice.
    names = sorted(answers, key=lambda name: (name == "expected", name != "auto"))
    sides = [next((name for name in names if answers[name] == answer), None) for answer in ("yes", "no")]
    return set(filter(None, sides)) if all(sides) else set()


@headroom()
def _shrunk(found: Disagreement, lineup: _Lineup) -> Disagreement:
    if "expected" in (culprits := _culprits(found.answers)):
        return found
    problem: Problem = {key: value for key, value in found.problem.items() if key != "expected"}
    ends = time.monotonic() + (_SECONDS_TO_SHRINK_IN_A_CLASS if lineup.class_ else _SECONDS_TO_SHRINK)

    def still_fails(smaller: Problem) -> bool:
        if time.monotonic() > ends:
            raise OutOfTime
        return _culprits(_ask(lineup, smaller, culprits)) == culprits

    with suppress(OutOfTime):
        for smaller in shrink(problem, still_fails, only_dimes=bool(lineup.class_)):
            problem = smaller
    answers = _ask(lineup, problem)
    return Disagreement(problem, answers) if _culprits(answers) else found
