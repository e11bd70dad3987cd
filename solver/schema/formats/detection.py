"""Which format a schema is in, told from its content."""

import re
from pathlib import Path

from solver.base.errors import InputError
from solver.base.files import decode_lines, display_name, marked_encoding
from solver.documents.entities import dtd_text
from solver.schema.formats.dims import parse_dims
from solver.schema.formats.refusals import RELAX_NG
from solver.schema.formats.sources import Assembly, Source
from solver.schema.model.schema import Schema

# What may stand before the first declaration or the root element.
_PROLOG = re.compile(r"(?:[\s\ufeff\u200b]+|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_COMPACT_SYNTAX = re.compile(r"^\s*(?:(?:default\s+)?namespace\b.*=|start\s*=|grammar\s*\{|element\s+\S+\s*\{)", re.M)


def schema_in(source: Source, assembly: Assembly) -> Schema:
    content, path = source
    outline = (
        content if isinstance(content, str) else content.decode(marked_encoding(content)[0] or "latin-1", "replace")
    )
    first = outline[match.end() :] if (match := _PROLOG.match(outline)) else outline
    if first.startswith("<!DOCTYPE") or (first.startswith("<") and not first.startswith("<!")):
        from solver.schema.formats.xsd.loading import read_xsd

        return read_xsd(source, assembly)
    if assembly.further:
        raise InputError("--with adds to an XSD, and this is none")
    named_dtd = path is not None and path.suffix.lower() == ".dtd" and "->" not in outline
    if first.lstrip("\xa0\xc2").startswith(("<", "%")) or "<" in outline[: len(outline) - len(first)] or named_dtd:
        from solver.schema.formats.dtd import parse_dtd

        return parse_dtd(content if isinstance(content, str) else dtd_text(path or Path(), content), path)
    text = content if isinstance(content, str) else "\n".join(decode_lines(iter([content]), display_name(path or "")))
    try:
        return parse_dims(text)
    except InputError:
        if _COMPACT_SYNTAX.search(text):
            raise InputError(RELAX_NG) from None
        raise
