"""Coverage-guided fuzzing of the compiled pass, with Python as its reference: `make fuzz-compiled`."""

import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

sys.path[0] = str(Path(__file__).parent.parent)  # in place of tests/, whose xml/ would hide the standard one
with atheris.instrument_imports(include=["solver.schema.validation.compiled"]):
    from solver.schema.validation.compiled import oracle, texts  # noqa: F401
    from tests.schema.validation.compiled.both_ways import verdict
    from tests.schema.validation.compiled.mutations import mutated
    from tests.schema.validation.compiled.samples import SAMPLES

texts.TEXTS_BEFORE_AN_AUTOMATON = 0
CASES = list(SAMPLES.values())


def one_input(data):
    if data:
        sample = CASES[data[0] % len(CASES)]
        verdict(sample.parsed, data[1:], **sample.options)


def mutator(data, most, seed):
    """libFuzzer's own edits seldom leave a document well-formed."""
    rng = Random(seed)
    if rng.random() < 0.5:  # the corpus drifts towards documents that fail at once
        data = bytes([index := rng.randrange(len(CASES))]) + CASES[index].document
    return atheris.Mutate(data, most) if rng.random() < 0.3 else (data[:1] + mutated(rng, data[1:]))[:most]


with tempfile.TemporaryDirectory() as corpus:
    for index, sample in enumerate(SAMPLES.values()):
        Path(corpus, str(index)).write_bytes(bytes([index]) + sample.document)
    atheris.Setup([*sys.argv, corpus], one_input, custom_mutator=mutator)
    atheris.Fuzz()
