"""What some queries can see of a document. All else need not be kept, nor told apart."""

from solver.twig.naming import Naming
from solver.twig.paths import ITSELF, Condition, LocationPath, LocationStep, NodeKind, Operation, PathQuery

_WITH_TEXT: tuple[NodeKind, ...] = ("element", "attribute", "text")


class Vocabulary:
    """Names are the keys that the naming gives. The name None is `*`."""

    def __init__(self, naming: Naming, *queries: PathQuery) -> None:
        self.naming = naming
        steps = [step for query in queries for step in query.all_steps()]
        self.elements = list(dict.fromkeys(self.key(step) for step in steps if step.kind == "element"))
        self.attributes = list(dict.fromkeys(self.key(step) for step in steps if step.kind == "attribute"))
        # `//` passes through texts and comments, which shows unless the next step goes down.
        self.sees_comments = any(step.is_deep and step.axis != "child" and not _is_self_test(step) for step in steps)
        self.sees_texts = self.sees_comments or any(step.kind == "text" for step in steps)
        self._literals: dict[tuple[NodeKind, str | None], dict[str, None]] = {}
        for path in (path for query in queries for path in query.paths):
            self._note_literals(path, ITSELF)

    def key(self, step: LocationStep) -> str | None:
        return self.naming.of_step(step.kind, step.name) if step.kind and step.name else None

    def literals(self, kind: NodeKind, key: str | None = None) -> tuple[str, ...]:
        """The texts that such a node is compared with. Only attributes are told apart by their names."""
        return tuple(self._literals.get((kind, key), {}) | self._literals.get((kind, None), {}))

    def all_literals(self) -> set[str]:
        return {text for texts in self._literals.values() for text in texts}

    def sees_attribute(self, key: str) -> bool:
        return None in self.attributes or key in self.attributes

    def _note_literals(self, condition: Condition, context: LocationStep) -> None:
        if isinstance(condition, Operation):
            for operand in condition.operands:
                self._note_literals(operand, context)
            return
        for step in condition.steps:
            context = context if (step.axis, step.kind, step.is_deep) == ("self", None, False) else step
            for predicate in step.predicates:
                self._note_literals(predicate, context)
        for kind in self._compared_kinds(condition, context):
            key = self.key(context) if context.kind == "attribute" else None
            self._literals.setdefault((kind, key), {})[condition.text or ""] = None

    def _compared_kinds(self, path: LocationPath, last: LocationStep) -> tuple[NodeKind, ...]:
        if path.text is None:
            return ()
        return (last.kind,) if last.kind else _WITH_TEXT if last.axis == "self" else ("element",)


def _is_self_test(step: LocationStep) -> bool:
    return step.axis == "self" and step.kind is not None
