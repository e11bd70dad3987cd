"""Python alone is the reference for the compiled pass."""

import os
import warnings
from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import solver
from solver.schema.validation.compiled.running import Attempt


def outcome(schema, document, **options):
    """All that a user gets to see."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = replace(solver.validate(schema, document, **options), seconds=0)
        except solver.InputError as error:
            result = f"error: {error}"
    return result, [str(warning.message) for warning in caught]


def verdict(schema, document, **options):
    """It is "compiled" if the pass has accepted the document, and else Python's answer or "error"."""
    accepted, run = [], Attempt._run

    def watched(*arguments):
        accepted.append((methods := run(*arguments)) is not None)
        return methods

    with patch.object(Attempt, "_run", watched):
        first = outcome(schema, document, **options)
        if not options.get("doctype"):  # a second time, on the answers that were kept
            assert outcome(schema, document, **options) == first, (document, options)
    with patch.dict(os.environ, URE_PURE="1"):
        assert outcome(schema, document, **options) == first, (document, options)
    return "compiled" if any(accepted) else getattr(first[0], "answer", "error")


def assert_shares(verdicts, compiled, invalid):
    """A test in which the pass accepts nothing, or is shown no fault, would pass whatever the pass did."""
    counts = Counter(verdicts)
    assert counts["compiled"] >= compiled * (counts["compiled"] + counts["yes"]) > 0, counts
    assert counts["no"] >= invalid * counts.total(), counts
