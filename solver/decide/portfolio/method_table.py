"""The table of methods. Routing, `--method`, the reasons and crosscheck all read it.

A new method is one row here and one module, its `home`. For each kind of question that it takes, the home has a
function `plan_member`, `plan_subset` or `plan_overlap`. That function says when the method applies, by raising
NotApplicable if it does not, and returns plans: each has a cost estimate and a way to start.
"""

from collections.abc import Iterable
from importlib import import_module
from typing import NamedTuple

from solver.base.errors import InputError
from solver.base.phrases import listed
from solver.decide.questions import Found, NotApplicable, Plan, Question

AUTO = "auto"


class Method(NamedTuple):
    name: str
    home: str  # below solver.decide, and imported on first use, so that a DIME question loads no other method
    proof: str = ""  # the reason given when it proves a containment
    forcible: bool = True  # false for a method that can give only one of the two answers

    def plans(self, question: Question[Found]) -> list[Plan[Found]]:
        planner = getattr(import_module(f"solver.decide.methods.{self.home}"), f"plan_{question.kind}", None)
        try:
            if planner is None:
                raise NotApplicable(f"it does not decide {question.kind} problems")
            plans: list[Plan[Found]] = planner(question)
        except NotApplicable as why:
            raise self.refusal(why.message) from None
        return plans

    def refusal(self, why: str) -> NotApplicable:
        return NotApplicable(f"the method {self.name} does not apply: {why}")


_UP_TO_PERIODS = "up to any periods of its own"
# From the plainest to the most general.
TABLE = (
    DIME := Method("dime", "dime", "the left side entails every constraint of the right side's tuple"),
    STRUCTURE := Method(
        "structure", "structure.proof", "each part of the left side lies within a part of the right", forcible=False
    ),
    Method("search", "search", forcible=False),
    INTERVAL := Method(
        "interval", "interval.plans", "no word of the left side falls outside the intervals of the right"
    ),
    Method("listing", "listing", f"the right side has each word of the left, {_UP_TO_PERIODS}"),
    Method("table", "table", f"the right side's table covers the left side's, {_UP_TO_PERIODS}"),
    Method("residues", "residues", "in each residue class, the right side starts no later than the left"),
    Method("linear", "linear.covering", "linear sets of the right side cover those of the left"),
    Method("halves", "halves"),
    LATTICE := Method("lattice", "lattice"),
    Method(
        "sat",
        "sat.plans",
        "for every choice on the left, there are choices on the right that give the same word",
    ),
    SMT := Method("smt", "smt.plans", "regions of the right side cover the left"),
)
CHOICES = (AUTO, *(method.name for method in TABLE if method.forcible))
_BY_NAME = {method.name: method for method in TABLE}


def chosen(name: str) -> Method | None:
    """The method that a user forces, or None for `auto`."""
    if name not in CHOICES:
        raise InputError(f"unknown method {name!r}: use {listed(CHOICES, most=len(CHOICES))}")
    return _BY_NAME.get(name)


def costliest(names: Iterable[str | None]) -> Method:
    """The method to report for a result that several share: `dime` only if nothing else took part."""
    return max((_BY_NAME[name] for name in names if name), key=TABLE.index, default=DIME)
