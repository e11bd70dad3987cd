"""Commands about expressions."""

from pathlib import Path
from typing import Any

import click

import solver
from solver.base.phrases import printable
from ure_cli import display, options, proofs, status


@click.command()
@click.argument("expr")
@click.argument("word")
@options.method
@proofs.option
@options.deciding
def member(expr: str, word: str, **settings: Any) -> int:
    """Is the word in the language?

    \b
    Example:
      ure member '(a || b?)+ || c*' 'a^3 b^2'
    """
    return proofs.decide("member", {"expr": expr, "word": word}, **settings)


def _comparison(name: str, question: str, example: str) -> click.Command:
    @click.command(name, help=f"{question}\n\n\b\nExample:\n  ure {name} {example}")
    @click.argument("left")
    @click.argument("right")
    @options.method
    @proofs.option
    @options.deciding
    def compare(left: str, right: str, **settings: Any) -> int:
        return proofs.decide(name, {"left": left, "right": right}, **settings)

    return compare


@click.command()
@click.argument("expr")
@options.deciding
def explain(expr: str, as_json: bool, **settings: Any) -> int:
    """Show the class, reduced form and tuple of an expression.

    \b
    Example:
      ure explain 'a+ || ((b || c?)+ | d[5,*])'
    """
    explanation = options.call(solver.explain, {"expr": expr}, **settings)
    return display.show_report(explanation, as_json, explanation.complete)


@click.command()
@click.argument("problem", type=click.Choice(["member", "subset", "equiv", "overlap"]), required=False)
@click.argument("first", metavar="[A]", required=False)
@click.argument("second", metavar="[B]", required=False)
@click.option("--format", type=click.Choice(["smt2", "dimacs", "qdimacs", "opb"]), default="smt2", show_default=True)
@click.option(
    "--counts",
    type=click.Choice(["unary", "binary"]),
    help="How clauses write counts; by default unary, unless that is too large.",
)
@click.option("--shuffle", type=int, metavar="SEED", help="Scramble names, order and signs.")
@click.option("--license", metavar="URL", help="The licence to state; for SMT-LIB files, CC BY 4.0 by default.")
@click.option("--from", "source", metavar="FILE", help="Encode each problem of a problem file.")
@click.option("--output-dir", metavar="DIR", help="With --from: the folder for the formulas.")
@click.option("--json", "as_json", is_flag=True, help="With --from: print a line of JSON for each problem.")
@options.timeout(scope="a problem of --from")
def encode(problem: str | None, first: str | None, second: str | None, **many: Any) -> int:
    """Write a problem as a formula for another solver.

    Satisfiable means member, not a subset, not equivalent, or overlapping. The exception is subset as qdimacs, where
    true means subset.

    \b
    Example:
      ure encode subset 'a[1,2] || b' '(a | b)[0,2]' --format dimacs
    """
    if many["source"] and many["output_dir"] and problem is None:
        return _encode_all(**many)
    if problem is None or first is None or second is None or many["source"] or many["output_dir"]:
        raise click.UsageError("give a problem with its two arguments, or else --from and --output-dir")
    roles = ("expr", "word") if problem == "member" else ("left", "right")
    texts = dict(zip(roles, (first, second), strict=True))
    settings = {key: many[key] for key in ("format", "counts", "shuffle", "license")}
    display.write(options.call(lambda a, b: solver.encode(problem, a, b, **settings), texts))
    return status.YES


def _encode_all(source: str, as_json: bool, **settings: Any) -> int:
    has_bad_line = False
    for line in solver.encode_all(Path(source), **settings):
        has_bad_line |= "error" in line
        if as_json:
            display.write_json(line)
        elif "file" in line:
            display.write(printable(line["file"]))
        if "file" not in line:
            name = f"line {line['line']}" + ("" if line["id"] is None else f" ({line['id']})")
            display.remark(f"{name} is skipped: {line.get('error') or line['skipped']}")
    return status.BAD_INPUT if has_bad_line else status.YES


COMMANDS = (
    member,
    _comparison("subset", "Is every word of LEFT a word of RIGHT?", "'a[8,*]' '(a^3 | a^5)*'"),
    _comparison("equiv", "Do LEFT and RIGHT have the same language?", "'(a? || b*)+' '(a | b)*'"),
    _comparison("overlap", "Do LEFT and RIGHT have a word in common?", "'(a^2 || b)+' '(a^3)+ || b*'"),
    proofs.check,
    explain,
    encode,
)
