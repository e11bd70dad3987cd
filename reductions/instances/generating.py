"""Problem lines from source formulas and from seeds."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from random import Random

from reductions.instances.constructions.disguise import disguised
from reductions.instances.families import EXPRESSION_FAMILIES, FAMILIES, REDUCTIONS, Reduction, Shape
from reductions.instances.labels import Instance, proved
from reductions.instances.lines import CertifiedLine, Line
from reductions.sources.dimacs import read_dimacs
from reductions.sources.formulas import Formula, Source
from solver.base.deadline import DEFAULT_TIMEOUT, OutOfTime, time_limit
from solver.base.errors import InputError, LimitError, UndecidedError, reading
from solver.base.files import FilePath, display_name
from solver.base.limits import MAX_SOURCE_VARIABLES, headroom
from solver.base.phrases import listed
from solver.base.writing import made_folder, refuse_to_replace, write_whole
from solver.batches.running import keep_from_the_proofs

_MOST_DRAWS = 1_000
_USUAL_VARIABLES = 20


def generate(
    family: str,
    *,
    source: Formula | FilePath | Sequence[Formula | FilePath] | None = None,
    variables: int | None = None,
    clauses: int | None = None,
    universal: int | None = None,
    count: int = 1,
    seed: int = 0,
    answer: str | None = None,
    timeout: float | None = DEFAULT_TIMEOUT,
    source_dir: FilePath | None = None,
    construct: str | None = None,
    proofs: FilePath | None = None,
) -> Iterator[Line]:
    """Problem lines of a family: one for each `source`, a formula or its file, or else `count` random ones.

    The proof of the Nth line's `expected` is written to N.json in the folder `proofs`.
    """
    if family not in FAMILIES:
        raise InputError(f"unknown family {family!r}: use {listed(FAMILIES, most=len(FAMILIES))}")
    if answer not in (None, "yes", "no"):
        raise InputError(f"the answer must be yes or no, not {answer!r}")
    sources = [] if source is None else [source] if isinstance(source, Formula | str | PathLike) else list(source)
    shaping: dict[str, object] = {"clauses": clauses, "universal": universal}
    instances: Iterator[Instance]
    if family in EXPRESSION_FAMILIES:
        _refuse(f"the family {family}", {"from": source, **shaping, "source-dir": source_dir, "construct": construct})
        drawing = EXPRESSION_FAMILIES[family]
        size = _checked("vars", drawing.usual_size if variables is None else variables, most=drawing.largest_size)
        instances = (_of_expressions(family, size, seed, index, answer) for index in range(count))
    else:
        writer = _Writer(family, timeout, source_dir)
        size = _USUAL_VARIABLES if variables is None else variables
        if source is not None:
            _refuse("--from", {"vars": variables, **shaping, "answer": answer, "construct": construct})
            instances = map(writer.from_source, sources)
            instances = chain(list(islice(instances, 1)), instances)  # a bad source is an error of this call
        elif construct is not None:
            _refuse("--construct", shaping)
            _check_construction(family, construct, size)
            instances = (writer.constructed(construct, size, seed, index, answer) for index in range(count))
        else:
            shape = _shape(family, size, clauses, universal)
            instances = (writer.random(shape, seed, index, answer) for index in range(count))
    if proofs is None:
        return (instance.with_label_source() if construct else instance.line for instance in instances)
    keep_from_the_proofs([one for one in sources if not isinstance(one, Formula)], proofs)
    return proved(instances, made_folder(Path(proofs)), timeout)


def _check_construction(family: str, construct: str, variables: int) -> None:
    _checked("vars", variables)
    if construct not in (known := REDUCTIONS[family].constructions):
        advice = f": use {listed(known)}" if known else ""
        raise InputError(f"the family {family} has no construction {construct!r}{advice}")


def _refuse(what: str, options: dict[str, object]) -> None:
    if given := [f"--{name}" for name, value in options.items() if value is not None]:
        raise InputError(f"{listed(given, 'and')} cannot go with {what}")


def _checked(name: str, value: int, least: int = 1, most: int = MAX_SOURCE_VARIABLES) -> int:
    if not least <= value <= most:
        kind = InputError if value < least else LimitError
        raise kind(f"--{name} must be between {least} and {most:,}, not {value}")
    return value


def _shape(family: str, variables: int, clauses: int | None, universal: int | None) -> Shape:
    _checked("vars", variables, least=0)
    if family != "qbf":
        _refuse(f"the family {family}", {"universal": universal})
        universal = 0
    universal = variables // 2 if universal is None else universal
    if not 0 <= universal <= variables:
        raise InputError(f"--universal must be between 0 and the {variables} variables, not {universal}")
    if clauses is None:
        return Shape(variables, REDUCTIONS[family].threshold(variables, universal) if variables else 0, universal)
    return Shape(variables, _checked("clauses", clauses, least=0), universal)


def _seeded(family: str, seed: int, index: int) -> Random:
    # A stream of its own for each line, so that a longer run starts with the lines of a shorter one.
    return Random(f"{family} {seed} {index}")


@headroom()
def _of_expressions(family: str, size: int, seed: int, index: int, answer: str | None) -> Instance:
    rng = _seeded(family, seed, index)
    draws = (EXPRESSION_FAMILIES[family].draw(rng, size) for _ in range(_MOST_DRAWS))
    if (drawn := next((one for one in draws if answer in (None, one.get("expected"))), None)) is None:
        raise InputError(f"the family {family} gives no problem whose answer is known to be {answer}")
    origin = {"family": family, "parameters": {"vars": size, "answer": answer}, "seed": seed, "index": index}
    return Instance(
        {"id": f"{family}-{size}-s{seed}-{index}", **drawn, **origin},
        EXPRESSION_FAMILIES[family].label_source,
        lambda: drawn.certificate if isinstance(drawn, CertifiedLine) else None,
    )


class _Writer:
    def __init__(self, family: str, timeout: float | None, source_dir: FilePath | None) -> None:
        self._family, self._timeout, self._source_dir = family, timeout, source_dir
        self._reduction: Reduction = REDUCTIONS[family]

    def from_source(self, given: Formula | FilePath) -> Instance:
        name = "formula" if isinstance(given, Formula) else display_name(given)
        formula = given if isinstance(given, Formula) else read_dimacs(given)
        with reading(name):
            problem = self._reduction.line(formula)
        name, inputs = Path(name).name.strip("<>"), [] if isinstance(given, Formula) else [given]
        parameters = {"from": name, "vars": formula.variables, "clauses": len(formula.clauses)}
        for ending in (".gz", ".bz2", ".xz", ".cnf", ".dimacs", ".qdimacs"):
            name = name.removesuffix(ending)
        origin: Line = {"parameters": parameters, "seed": None}
        return self._instance(name, problem, self._solved(formula), "solver", origin, inputs)

    def random(self, shape: Shape, seed: int, index: int, answer: str | None) -> Instance:
        rng, planted = _seeded(self._family, seed, index), answer == self._reduction.answer_if_holds
        if planted and shape.clauses and shape.variables == shape.universal:
            raise InputError("a solution cannot be planted with no existential variable")
        source = self._reduction.draw(rng, shape, True) if planted else self._filtered(rng, shape, answer)
        parameters = {"vars": shape.variables, "clauses": shape.clauses, "answer": answer}
        name = f"{shape.variables}-{shape.clauses}"
        if self._family == "qbf":
            parameters["universal"], name = shape.universal, f"{name}-u{shape.universal}"
        name += f"{f'-{answer}' if answer else ''}-s{seed}-{index}"
        origin: Line = {"parameters": parameters, "seed": seed, "index": index}
        label_source = "construction" if planted else "solver"
        return self._instance(name, self._reduction.line(source.formula), source, label_source, origin)

    def constructed(self, construct: str, variables: int, seed: int, index: int, answer: str | None) -> Instance:
        rng = _seeded(f"{self._family} {construct}", seed, index)
        build, can_fail = self._reduction.constructions[construct]
        holds = (not can_fail or rng.random() < 0.5) if answer is None else answer == self._reduction.answer_if_holds
        if not holds and not can_fail:
            raise InputError(f"--construct {construct} plants a solution, so its answer is never {answer}")
        source = disguised(rng, build(rng, variables, holds))
        name = f"{construct}-{variables}{f'-{answer}' if answer else ''}-s{seed}-{index}"
        parameters = {"construct": construct, "vars": variables, "answer": answer}
        origin: Line = {"parameters": parameters, "seed": seed, "index": index}
        return self._instance(name, self._reduction.line(source.formula), source, "construction", origin)

    def _filtered(self, rng: Random, shape: Shape, answer: str | None) -> Source:
        """The absence of a solution cannot be planted."""
        for _ in range(_MOST_DRAWS):
            source = self._solved(self._reduction.draw(rng, shape, False).formula)
            if answer is None or source.holds is False:
                return source
            if source.holds is None:
                # Skipping it would make the output depend on the speed of the machine.
                raise UndecidedError("a source formula was not solved in time, so it cannot be filtered by its answer")
        raise InputError(f"none of {_MOST_DRAWS:,} formulas had the answer {answer}: ask for more --clauses")

    def _solved(self, formula: Formula) -> Source:
        with suppress(OutOfTime), time_limit(self._timeout):
            return Source(formula, self._reduction.holds(formula))
        return Source(formula)

    def _instance(
        self, name: str, problem: Line, source: Source, label_source: str, origin: Line, inputs: Sequence[FilePath] = ()
    ) -> Instance:
        name = f"{self._family}-{name}"
        if self._source_dir is not None:
            quantified = self._family == "qbf"
            path = Path(self._source_dir, f"{name}.{'qdimacs' if quantified else 'cnf'}")
            refuse_to_replace(inputs, path)
            _write_source(path, source.formula.to_dimacs(quantified))
        label = {} if source.holds is None else {"expected": self._reduction.answer(source.holds)}
        line = {"id": name, **problem, **label, "family": self._family, **origin}
        return Instance(line, label_source, partial(self._reduction.certificate, source))


def _write_source(path: Path, text: str) -> None:
    with suppress(OSError):  # writing says what is wrong
        path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, text.encode("ascii"))
