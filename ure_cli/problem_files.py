"""Commands about many problems: generating, deciding and cross-checking them, and scoring other solvers."""

import sys
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from solver.base.writing import refuse_to_replace
from ure_cli import display, options, status

if TYPE_CHECKING:
    from solver.batches.running import Summary


@click.command()
@click.argument("family")
@click.option("--from", "sources", metavar="FILE", multiple=True, help="A DIMACS or QDIMACS file; may be repeated.")
@click.option("--vars", "variables", type=int, help="Variables of a random formula, or the size of an expression.")
@click.option("--clauses", type=int, help="Clauses; by default, where the family is hardest.")
@click.option("--universal", type=int, help="For qbf: how many variables are universal; by default half.")
@click.option("--count", type=click.IntRange(min=0), default=1, show_default=True, help="Random problems to write.")
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed gives the same bytes.")
@click.option("--answer", type=click.Choice(["yes", "no"]), help="Write only problems with this answer.")
@click.option("--source-dir", metavar="DIR", help="Also write the source formulas here.")
@click.option(
    "--construct", metavar="NAME", help="A formula whose answer needs no solver: parity, pigeonhole or locked."
)
@click.option("--proofs", metavar="DIR", help="Also write a proof of the Nth line's answer to DIR/N.json.")
@options.timeout(scope="solving a source formula, and for a proof")
def generate(family: str, sources: tuple[str, ...], **settings: Any) -> None:
    """Write problem lines with known answers.

    FAMILY is a reduction (one-in-three, qbf, unsat, twig-sat) or a kind of random expression problem
    (dime, single-occurrence, laws, widened, narrowed, big-counts, monoid, words, frobenius, knapsack,
    market-split, packing, exact-cover).

    \b
    Example:
      ure generate qbf --vars 12 --count 5 --seed 1
    """
    import reductions

    for line in reductions.generate(family, source=sources or None, **settings):
        display.write_json(line)


@click.command()
@click.argument("file")
@options.method
@options.timeout()
@options.trace
@options.jobs
@options.cluster
@click.option("--output", "-o", metavar="FILE", help="Write the results here.")
@click.option("--proofs", metavar="DIR", help="Also write a proof of the Nth answer to DIR/N.json.")
@click.option("--resume", is_flag=True, help="Carry on after the results that --output holds already.")
@click.option("--json", "as_json", is_flag=True, expose_value=False, help="Result lines are always JSON.")
def batch(file: str, output: str | None, resume: bool, **settings: Any) -> int:
    """Decide a problem file, with one result line a problem.

    FILE may be - for standard input. The exit status is 1 if an answer differs from its "expected", else 2 if a
    line was bad, else 3 if an answer is unknown, else 0.

    \b
    Example:
      ure batch examples/problems.jsonl --jobs 2
    """
    from solver.batches.resuming import append_line, finished, open_results, with_its_problem
    from solver.batches.running import Summary, decide_entries, entries_of, keep_from_the_proofs

    if resume and not output:
        raise click.UsageError("--resume needs --output")
    if output and Path(output).resolve() == Path(file).resolve():
        raise click.UsageError("--output names the problem file itself")
    if output:
        refuse_to_replace([file], output)
    summary, entries = Summary(), entries_of(Path(file))
    with ExitStack() as stack:
        results = output and stack.enter_context(open_results(Path(output), resume))
        keep_from_the_proofs([file, output or file], settings["proofs"])
        if results and resume:
            for entry, line in finished(results, entries):
                summary.add(entry, line)
        advance = stack.enter_context(display.progress("problems", None))
        decided = decide_entries(entries, **settings)
        stack.callback(decided.close)
        for entry, line in decided:
            if results:
                append_line(results, with_its_problem(entry, line))
            else:
                display.write_json(line)
            if summary.add(entry, line):
                print(
                    f"line {entry.number}: expected {entry.expected}, but the answer is {line['answer']}",
                    file=sys.stderr,
                )
            advance(summary.answers.total())
    print(summary, file=sys.stderr)
    return _batch_status(summary)


def _batch_status(summary: "Summary") -> int:
    if summary.mismatches or summary.internal_errors:
        return status.NO if summary.mismatches else status.INTERNAL
    return (
        status.BAD_INPUT if summary.answers["error"] else status.UNKNOWN if summary.answers["unknown"] else status.YES
    )


@click.command()
@click.option("--count", type=click.IntRange(min=0), help="Problems to try.  [default: 1000; more with --class]")
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed gives the same problems.")
@click.option("--from", "source", metavar="FILE", help="Take the problems from a problem file.")
@click.option("--class", "class_", type=click.Choice(["dime", "dims"]), help="Only DIMEs, or only schemas of them.")
@click.option("--problem", metavar="KIND", multiple=True, help="Only lines of this kind; may be repeated.")
@click.option("--exhaustive", type=int, metavar="N", help="With --class dime: every case over N symbols, 1 to 3.")
@click.option("--command", metavar="CMD", multiple=True, help="A program that answers problem lines; may be repeated.")
@click.option("--fail-fast", is_flag=True, help="Stop at the first disagreement.")
@click.option("--proofs", is_flag=True, help="Also ask for a proof of each answer, and report the share proved.")
@options.timeout(2, "one method on one problem")
@options.jobs
@options.cluster
@options.trace
@options.as_json
def crosscheck(count: int | None, source: str | None, command: tuple[str, ...], as_json: bool, **settings: Any) -> int:
    """Test the methods against each other, and against your own programs.

    A disagreement is shrunk and printed as a problem line, and the exit status is 1. It is 3 if a program answered
    nothing, or left out a case of --exhaustive.

    \b
    Example:
      ure crosscheck --class dime --count 100 --seed 7
    """
    import reductions
    from reductions.commands import words_of
    from reductions.differential.streams import default_count

    has_own_length = source or settings["exhaustive"]
    total = count if count or has_own_length else default_count(settings["class_"])
    with display.progress("problems", total) as advance:
        problems, programs = Path(source) if source else None, [words_of(one) for one in command] or None
        report = reductions.crosscheck(count, problems=problems, command=programs, progress=advance, **settings)
    display.show_report(report, as_json)
    for found in [] if as_json else report.disagreements:
        display.write_json({**found.problem, "answers": found.answers})
    if report.disagreements:
        return status.NO
    return status.UNKNOWN if report.untested else status.YES


@click.command()
@click.argument("directory", metavar="DIR")
@click.option("--solver", metavar="NAME=COMMAND", multiple=True, help="{} stands for the file; may be repeated.")
@options.timeout(scope="one solver on one file")
@options.jobs
@options.cluster
@click.option("--output", "-o", metavar="FILE", help="Write a line for each run here.")
@click.option("--resume", is_flag=True, help="Leave out the runs that --output holds already.")
@click.option("--plot", metavar="FILE.svg", help="Draw a cactus plot.")
@options.as_json
def bench(directory: str, as_json: bool, **settings: Any) -> int:
    """Run solvers on each formula below DIR, and score them.

    The exit status is 1 if a solver contradicts a file's status or another solver, else 2 if one cannot be started,
    else 3 if one crashed or gave no readable answer, else 0.

    \b
    Example:
      ure bench examples --solver z3='z3 -dimacs {}' --timeout 10
    """
    import reductions
    from reductions.competition.processes import MISSING

    with display.progress("runs", None) as advance:
        scores = reductions.bench(directory, progress=advance, **settings)
    display.show_report(scores, as_json)
    if scores.wrong:
        return status.NO
    if any(run["outcome"] == MISSING for run in scores.failed):
        return status.BAD_INPUT
    return status.UNKNOWN if scores.failed else status.YES


COMMANDS = (generate, batch, crosscheck, bench)
