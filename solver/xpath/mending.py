"""Where `elementpath` differs from XPath 2.0 in a way that would change a verdict, its tokens are put right."""

import math
from fractions import Fraction
from typing import Any

from elementpath import ElementNode
from elementpath.datatypes import AnyURI, NumericProxy

_XSD = "http://www.w3.org/2001/XMLSchema"
_OF_NUMBERS = {"+", "-", "*", "div", "idiv", "mod", "sum", "avg", "min", "max"}
_NUMBER_TYPES = ("xs:numeric", "xs:double", "xs:integer", "xs:decimal")


def mended(root: Any) -> Any:
    for token in [*root.iter()]:
        if evaluate := _OWN.get(token.symbol):
            token.__class__ = type("Mended", (type(token),), {"__slots__": (), "evaluate": evaluate})
        token[:] = [_atomized(part) if _takes_a_value(token, index) else part for index, part in enumerate(token)]
    return root


def _takes_a_value(token: Any, index: int) -> bool:
    """Given a node there, `elementpath` would take its text as a double or a string, whatever its type."""
    if token.symbol in _OF_NUMBERS or (token.namespace == _XSD and token.label == "constructor function"):
        return True
    return "".join(getattr(token, "sequence_types", ())[index : index + 1]).startswith(_NUMBER_TYPES)


def _atomized(operand: Any) -> Any:
    call = operand.parser.symbol_table["data"](operand.parser)
    call[:] = [operand]
    return call


def _namespace_for_prefix(token: Any, context: Any = None) -> Any:
    """`elementpath` looks among the prefixes of the test, and not among those of the element."""
    prefix, element = token.get_argument(context, cls=str), token.get_argument(context, 1, required=True)
    if not isinstance(element, ElementNode):
        raise token.error("XPTY0004")
    namespace = element.nsmap.get(prefix or "")
    return AnyURI(namespace) if namespace else []


def _whole_quotient(token: Any, context: Any = None) -> Any:
    """`elementpath` makes -4 idiv 2 be -1."""
    dividend, divisor = token.get_operands(context, cls=NumericProxy)
    if dividend is None or divisor is None:
        return []
    if divisor == 0 or math.isnan(divisor) or not math.isfinite(dividend):
        raise token.error("FOAR0001")
    return 0 if math.isinf(divisor) else int(Fraction(dividend) / Fraction(divisor))


_OWN = {"namespace-uri-for-prefix": _namespace_for_prefix, "idiv": _whole_quotient}
