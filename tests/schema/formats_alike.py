"""Random schemas that can be written in every format, each format saying as much of them as it can.

A schema maps a name to its declaration. A model is a tuple: a name, "," or "|" with its parts, and then its counts.
"""

from typing import NamedTuple

NAMES = "rabc"
COUNTS = [(1, 1), (1, 1), (0, 1), (0, 1), (0, None), (1, None), (2, 3), (0, 2)]
TEXTS = {"string": ["", "t", "1", "u v"], "int": ["1", "-7"], "code": ["t", "u"], "ID": ["t", "u"], "IDREF": ["t", "u"]}


class Declaration(NamedTuple):
    model: tuple | None
    text: str  # "none", "mixed" or a type; beside a model, "none" and the types allow only white space
    attributes: dict  # each with its type, and whether it is required


def _model(rng, names):
    if len(names) == 1:
        return names[0], rng.choice(COUNTS)
    cut = rng.randrange(1, len(names))
    return rng.choice(",,|"), _model(rng, names[:cut]), _model(rng, names[cut:]), rng.choice([(1, 1), *COUNTS[:6]])


def _attribute(rng):
    return rng.choice(list(TEXTS)), rng.random() < 0.3


def _declaration(rng, name):
    below = [one for one in NAMES[1:] if one > name or name == "r" or rng.random() < 0.1]
    names = rng.sample(below, rng.randint(name == "r", len(below)))
    attributes = {one: _attribute(rng) for one in "x" if rng.random() < 0.5}
    return Declaration(_model(rng, names) if names else None, rng.choice(["none", "mixed", "int", "code"]), attributes)


def random_schema(rng):
    return {name: _declaration(rng, name) for name in NAMES}


def _recounted(rng, model):
    if len(model) > 2 and rng.random() < 0.6:
        parts = [_recounted(rng, model[1]), model[2]][:: rng.choice([1, 1, -1])]
        return model[0], *parts, model[3]
    return *model[:-1], rng.choice(COUNTS[:6])


def edited(rng, schema):
    own = schema[name := rng.choice(NAMES)]
    edits = [own, own._replace(text="mixed"), own._replace(attributes={"x": _attribute(rng)})]
    edits += [own._replace(model=_recounted(rng, own.model))] * 3 if own.model else []
    return schema | {name: rng.choice(edits)}


def _unrolled(model, is_exact=True):
    """libxml2 refuses a DTD that is not deterministic, as the exact form can be."""
    kind, *parts, (low, high) = model
    body = f"({f' {kind} '.join(_unrolled(part, is_exact) for part in parts)})" if parts else kind
    written = {
        (1, 1): "{0}",
        (0, 1): "{0}?",
        (0, None): "{0}*",
        (1, None): "{0}+",
        (2, 3): "({0}, {0})",
        (0, 2): "{0}?",
    }
    exact = {(2, 3): "({0}, {0}, {0}?)", (0, 2): "({0}, {0}?)?"} if is_exact else {}
    return (written | exact)[low, high].format(body)


def _names(model):
    return [name for part in model[1:-1] for name in _names(part)] or [model[0]]


def as_rnc(schema):
    types = {"string": "text", "code": '("t" | "u")', "int": "xsd:int", "ID": "xsd:ID", "IDREF": "xsd:IDREF"}
    lines = ["start = r"]
    for name, (model, text, attributes) in schema.items():
        parts = [
            f"attribute {one} {{ {types[type]} }}{'?' * (not is_required)}"
            for one, (type, is_required) in attributes.items()
        ]
        content = _unrolled(model) if model else types.get(text, "empty")
        parts.append(f"mixed {{ {content} }}" if text == "mixed" else content)
        lines.append(f"{name} = element {name} {{ {', '.join(parts)} }}")
    return "\n".join(lines)


def as_dtd(schema):
    types = {"string": "CDATA", "code": "(t | u)", "int": "NMTOKEN", "ID": "ID", "IDREF": "IDREF"}
    lines = []
    for name, (model, text, attributes) in schema.items():
        content = f"({_unrolled(model, is_exact=False)})" if model else "EMPTY" if text == "none" else "(#PCDATA)"
        content = f"(#PCDATA | {' | '.join(_names(model))})*" if model and text == "mixed" else content
        lines.append(f"<!ELEMENT {name} {content}>")
        for one, (type, is_required) in attributes.items():
            lines.append(f"<!ATTLIST {name} {one} {types[type]} {'#REQUIRED' if is_required else '#IMPLIED'}>")
    return "\n".join(lines)


def _particle(model):
    kind, *parts, (low, high) = model
    counts = f'minOccurs="{low}" maxOccurs="{high or "unbounded"}"'
    group = "sequence" if kind == "," else "choice"
    return (
        f"<xs:{group} {counts}>{''.join(map(_particle, parts))}</xs:{group}>"
        if parts
        else f'<xs:element ref="{kind}" {counts}/>'
    )


def as_xsd(schema):
    def named(type):
        return type if type == "code" else f"xs:{type}"

    values = "".join(f'<xs:enumeration value="{one}"/>' for one in TEXTS["code"])
    body = f'<xs:simpleType name="code"><xs:restriction base="xs:token">{values}</xs:restriction></xs:simpleType>'
    for name, (model, text, attributes) in schema.items():
        content = f"<xs:sequence>{_particle(model)}</xs:sequence>" if model else ""
        for one, (type, is_required) in attributes.items():
            content += (
                f'<xs:attribute name="{one}" type="{named(type)}" use="{"required" if is_required else "optional"}"/>'
            )
        if not model and text in TEXTS:
            content = (
                f'<xs:simpleContent><xs:extension base="{named(text)}">{content}</xs:extension></xs:simpleContent>'
            )
        type = f'<xs:complexType mixed="{int(text == "mixed")}">{content}</xs:complexType>'
        body += f'<xs:element name="{name}">{type}</xs:element>'
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{body}</xs:schema>'


def as_dims(schema):
    def rule(model):
        kind, *parts, (low, high) = model
        return f"({(' || ' if kind == ',' else ' | ').join(map(rule, parts)) or kind})[{low},{high or '*'}]"

    return "".join(f"{name} -> {rule(one.model) if one.model else 'ε'}\n" for name, one in schema.items())


WRITERS = {"rnc": as_rnc, "dtd": as_dtd, "xsd": as_xsd, "dims": as_dims}


def _children(rng, model):
    kind, *parts, (low, high) = model
    for _ in range(rng.randint(low, high or 3)):
        for part in parts if kind == "," else rng.sample(parts, bool(parts)):
            yield from _children(rng, part)
        yield from () if parts else kind


def document(rng, schema, name="r", depth=4):
    """As a rule it is valid, or nearly so."""
    model, text, attributes = schema[name]
    present = {one: type for one, (type, is_required) in attributes.items() if is_required or rng.random() < 0.3}
    tag = "".join(f' {one}="{rng.choice(TEXTS[type])}"' for one, type in present.items())
    content = [document(rng, schema, one, depth - 1) for one in _children(rng, model)] if model and depth else []
    content = content[:: rng.choice([1] * 9 + [-1])]
    content += (
        [rng.choice(TEXTS.get(text, TEXTS["string"]))] if text == "mixed" or (text != "none" and not model) else []
    )
    return f"<{name}{tag}>{''.join(content)}{' ' * (rng.random() < 0.03)}</{name}>"
