"""DTDs as schemas, under commutative closure: order is ignored."""

from pathlib import Path
from typing import Any
from xml.parsers import expat

from solver.base.errors import InputError
from solver.documents.entities import Entities, dtd_text
from solver.expr.interval import ONCE, OPTIONAL, PLUS, STAR
from solver.expr.nodes import EMPTY, Expr, Repeat, Symbol, choice, concat, repeat
from solver.expr.parser import parse
from solver.schema.model import Schema

_MODEL = expat.model
_INTERVALS = {
    _MODEL.XML_CQUANT_NONE: ONCE,
    _MODEL.XML_CQUANT_OPT: OPTIONAL,
    _MODEL.XML_CQUANT_REP: STAR,
    _MODEL.XML_CQUANT_PLUS: PLUS,
}


def read_dtd(path: Path) -> Schema:
    return parse_dtd(dtd_text(path), path)


def parse_dtd(text: str, path: Path | None = None) -> Schema:
    rules: dict[str, Expr | None] = {}  # None is ANY
    parser = expat.ParserCreate("utf-8")

    def missing(system: str) -> None:
        if not system:
            entities.include(text, path)
        else:
            raise entities.fault(f"it includes {system}, which is not on this machine or in an XML catalog")

    def declare(name: str, model: Any) -> None:
        if name in rules:
            raise entities.fault(f"a second declaration of {name}")
        try:
            rules[Symbol(name).name] = None if model[0] == _MODEL.XML_CTYPE_ANY else parse(_expression(model))
        except InputError as error:
            raise entities.fault(error.message, type(error)) from None

    def skipped(name: str, _: bool) -> None:
        raise entities.fault(f"the parameter entity %{name}; is not defined")

    entities = Entities(parser, str(path or "<text>"), missing)
    parser.ElementDeclHandler, parser.SkippedEntityHandler = declare, skipped
    parser.UseForeignDTD(True)
    parser.Parse(b"<document/>", True)
    entities.close()
    if not rules:
        raise InputError("the DTD declares no element", source=str(path or "<text>"))
    anything = Repeat(choice(map(Symbol, rules)), STAR)
    declared = {name: rule or anything for name, rule in rules.items()}
    return Schema(None, declared, closed=True, dtd=str(path) if path else None)


def _expression(model: Any) -> Expr:
    kind, quantifier, name, children = model
    if kind == _MODEL.XML_CTYPE_NAME:
        return repeat(Symbol(name), _INTERVALS[quantifier])
    if not children:
        return EMPTY
    parts = [_expression(child) for child in children]
    return repeat((concat if kind == _MODEL.XML_CTYPE_SEQ else choice)(parts), _INTERVALS[quantifier])
