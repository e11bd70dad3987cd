"""`schema explain`: which rules a DIME captures, and which labels are useless."""

from collections import Counter
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from solver.base import deadline
from solver.base.phrases import counted
from solver.decide.routing.classification import classify, equivalent_dime
from solver.dime.form import Dime
from solver.dime.recognition import as_dime
from solver.expr.nodes import Expr
from solver.schema.analysis.trimming import Trimmed
from solver.schema.analysis.unfolding import Unfolded
from solver.schema.model.children import NOTHING
from solver.schema.model.schema import Schema


@dataclass(frozen=True)
class SchemaExplanation:
    """`classes` gives each rule the class of an equivalent DIME if there is one, else its own."""

    roots: list[str]
    classes: dict[str, str]
    rewritten: dict[str, Expr]  # the rules that are DIMEs only once rewritten
    undecided: list[str]  # time ran out while looking for an equivalent DIME
    unreachable: list[str]
    no_finite_tree: list[str]
    no_rule: list[str]
    closed: bool = False  # as in a DTD, where a label with no rule cannot occur

    @property
    def totals(self) -> dict[str, int]:
        """Every IME is counted among the DIMEs too."""
        kinds = Counter(self.classes.values())
        others = {kind: kinds[kind] for kind in ("single-occurrence", "general")}
        return {
            "rules": len(self.classes),
            "DIME": kinds["DIME"] + kinds["IME"],
            "IME": kinds["IME"],
            **others,
        }

    def to_json(self) -> dict[str, object]:
        rewritten = {label: str(rule) for label, rule in self.rewritten.items()}
        return {**vars(self), "rewritten": rewritten, "totals": self.totals}

    def __str__(self) -> str:
        width = min(max(map(len, self.classes), default=0), 40)
        notes = dict.fromkeys(self.rewritten, " (once rewritten)") | dict.fromkeys(self.undecided, " (out of time)")
        lines = [f"{label:{width}}  {kind}{notes.get(label, '')}" for label, kind in self.classes.items()]
        totals, singular = self.totals, {"DIME": "is a DIME", "IME": "is an IME"}
        dimes, imes = (one if totals[kind] == 1 else f"are {kind}s" for kind, one in singular.items())
        lines += ["", f"{totals['DIME']} of {counted(totals['rules'], 'rule')} {dimes}, {totals['IME']} {imes}"]
        lists = {"root": self.roots, "unreachable": self.unreachable, "no finite tree": self.no_finite_tree}
        lists["not declared, so it cannot occur" if self.closed else "no rule (a leaf, or a typo)"] = self.no_rule
        return "\n".join(lines + [f"{title}: {', '.join(labels)}" for title, labels in lists.items() if labels])


def explain_schema(unfolded: Unfolded, timeout: float | None) -> SchemaExplanation:
    """The class of each rule, a DIME for it if one is found in time, and the useless labels."""
    trimmed, declared, schema = Trimmed(unfolded), unfolded.source.rules, unfolded.schema
    written = {label: classify(rule) for label, rule in schema.rules.items()}
    dimes = _captured(schema, timeout)
    classes = {label: kind for label, (kind, _) in written.items()}
    classes |= {label: "IME" if dime.is_ime else "DIME" for label, dime in dimes.items() if dime}
    return SchemaExplanation(
        unfolded.possible_roots,
        classes,
        rewritten={label: dime.to_expr() for label, dime in dimes.items() if dime and written[label][1]},
        undecided=[label for label in schema.rules if label not in dimes and written[label][1]],
        unreachable=[label for label in schema.rules if label in trimmed.finite and label not in trimmed.rules]
        + [label for label in declared if label not in unfolded.met],
        no_finite_tree=[label for label in schema.rules if label not in trimmed.finite],
        no_rule=[
            label
            for label in schema.labels()
            if label not in schema.rules and (label != NOTHING or schema is unfolded.source)
        ],
        closed=schema.closed,
    )


def _captured(schema: Schema, timeout: float | None) -> dict[str, Dime | None]:
    """A rule is left out if time runs out first."""
    dimes: dict[str, Dime | None] = {label: dime for label, rule in schema.rules.items() if (dime := as_dime(rule))}
    equivalent = cache(equivalent_dime)  # many labels share a rule
    with suppress(deadline.OutOfTime), deadline.time_limit(timeout):
        for label, rule in schema.rules.items():
            if label not in dimes:
                dimes[label] = equivalent(rule)
    return dimes
