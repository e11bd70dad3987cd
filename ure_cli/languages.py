"""Commands that work on whole languages."""

from typing import Any

import click

import solver
from ure_cli import display, options, status

_max_length = click.option("--max-length", type=click.IntRange(min=0), metavar="K", help="Only words this short.")


@click.command()
@click.argument("expr")
@click.option("--limit", type=click.IntRange(min=0), default=20, show_default=True, help="Words to print; 0 for all.")
@_max_length
@click.option("--sample", is_flag=True, help="Draw the words at random.")
@click.option("--uniform", is_flag=True, help="With --sample: each word is equally likely.")
@click.option("--seed", type=int, default=0, show_default=True, help="The same seed gives the same sample.")
@options.deciding
def words(expr: str, as_json: bool, **settings: Any) -> None:
    """List distinct words, shortest first.

    \b
    Example:
      ure words 'a[2,*] || (b | c)*' --limit 5
    """
    for word in solver.words(options.call(solver.parse, {"expr": expr}), **settings):
        if as_json:
            display.write_json({"word": dict(word)})
        else:
            display.write(str(word))


@click.command()
@click.argument("expr")
@_max_length
@options.deciding
def count(expr: str, as_json: bool, **settings: Any) -> None:
    """Count the words exactly.

    \b
    Example:
      ure count 'a* || b*' --max-length 1000
    """
    number = options.call(solver.count, {"expr": expr}, **settings)
    if as_json:
        display.write_json({"count": number})
    else:
        display.write("infinitely many" if number is None else str(number))


@click.command()
@click.argument("expr")
@click.argument("word")
@options.deciding
def nearest(expr: str, word: str, as_json: bool, **settings: Any) -> int:
    """Find the least change that makes a word a member.

    \b
    Example:
      ure nearest '(a^2 || b)+' 'a^5 b^3 c'
    """
    return display.show_report(options.call(solver.nearest, {"expr": expr, "word": word}, **settings), as_json)


@click.command()
@click.argument("expr")
@options.deciding
def simplify(expr: str, as_json: bool, **settings: Any) -> int:
    """Write the same language in a shorter way.

    \b
    Example:
      ure simplify 'a+ || b* | b+ || a*'
    """
    from solver.languages.simplifying import no_longer_than

    def simplified(text: str, **settings: Any) -> str:
        return no_longer_than(text, solver.simplify(text, **settings))

    return _show_expr(options.call(simplified, {"expr": expr}, **settings), as_json)


@click.command()
@click.argument("left")
@click.argument("right")
@options.deciding
def difference(left: str, right: str, as_json: bool, **settings: Any) -> int:
    """Write the words of LEFT that RIGHT lacks.

    \b
    Example:
      ure difference 'a*' '(a^3 | a^5)*'
    """
    found = options.call(solver.difference, {"left": left, "right": right}, **settings)
    return _show_expr(found.short() if found else None, as_json)


@click.command()
@click.argument("left")
@click.argument("right")
@options.deciding
def intersection(left: str, right: str, as_json: bool, **settings: Any) -> int:
    """Write the words that both have.

    \b
    Example:
      ure intersection '(a || b?)*' 'a* || b[2,*]'
    """
    found = options.call(solver.intersection, {"left": left, "right": right}, **settings)
    return _show_expr(found.short() if found else None, as_json)


def _show_expr(text: str | None, as_json: bool) -> int:
    if as_json:
        display.write_json({"expr": text})
    else:
        display.write(text or "no word")
    return status.YES if text else status.NO


COMMANDS = (difference, intersection, words, count, nearest, simplify)
