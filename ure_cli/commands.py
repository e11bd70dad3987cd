"""The tree of commands."""

import click

from ure_cli import expressions, languages, problem_files, queries, schemas


class _InOrder(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(cls=_InOrder, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(package_name="ure-solver", prog_name="ure")
def ure() -> None:
    """Decide problems about unordered regular expressions, schemas and twig queries.

    An expression, word or query is an argument, or @FILE (@- is standard input). The exit status is
    0 for yes, 1 for no, 2 for bad input, 3 for unknown and 4 for an internal error.

    \b
    Example:
      ure subset '(a? | b*)*' 'a? || b*'
    """


for command in (*expressions.COMMANDS, *languages.COMMANDS, *problem_files.COMMANDS, *schemas.COMMANDS, queries.query):
    ure.add_command(command)
