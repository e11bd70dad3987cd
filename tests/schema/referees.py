"""Other validators, for schemas of every format that has one."""

import subprocess

from lxml import etree

from tests.schema.xsds import referee


def refused_by_jing(schema, documents, checks_ids=False):
    command = ["jing", *["-i"] * (not checks_ids), *["-c"] * (schema.suffix == ".rnc"), schema, *documents]
    report = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    assert f"{schema}:" not in report, report
    return {document for document in documents if f"{document}:" in report}


def refused(schema, documents, checks_ids=True):
    """Those of the files that are not valid."""
    if schema.suffix in (".rng", ".rnc"):
        return refused_by_jing(schema, documents, checks_ids)
    is_valid = etree.DTD(schema).validate if schema.suffix == ".dtd" else referee(schema)
    return {document for document in documents if not is_valid(etree.parse(document))}
