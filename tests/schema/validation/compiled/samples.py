"""Valid documents that use all that the compiled pass handles, with their schemas."""

from functools import cache
from typing import NamedTuple

import solver
from tests.schema.xsds import xsd

XSD = xsd(
    """<xs:element name="r"><xs:complexType><xs:sequence>
  <xs:element name="part" type="part" maxOccurs="unbounded">
    <xs:unique name="sizes"><xs:selector xpath="size"/><xs:field xpath="."/></xs:unique>
  </xs:element>
  <xs:element name="use" minOccurs="0" maxOccurs="200"><xs:complexType>
    <xs:attribute name="n" type="xs:decimal" default="1"/><xs:attribute name="name" type="xs:token"/>
    <xs:attribute name="of" type="xs:IDREFS"/><xs:attribute name="kind" type="xs:QName" fixed="t:a"/>
  </xs:complexType></xs:element>
  <xs:element name="all"><xs:complexType mixed="true"><xs:all>
    <xs:element name="when" type="xs:date" nillable="true"/><xs:element name="count" type="xs:byte" default="3"/>
    <xs:element name="to" type="xs:IDREF" minOccurs="0"/><xs:element name="one" type="xs:int" fixed="1"/>
  </xs:all></xs:complexType></xs:element>
  <xs:any namespace="##other" processContents="lax" minOccurs="0"/>
</xs:sequence></xs:complexType>
  <xs:key name="parts"><xs:selector xpath=".//part"/><xs:field xpath="@n"/><xs:field xpath="name"/></xs:key>
  <xs:keyref name="uses" refer="t:parts"><xs:selector xpath="use"/><xs:field xpath="@n"/><xs:field xpath="@name"/>
  </xs:keyref>
</xs:element>
<xs:complexType name="part"><xs:sequence>
  <xs:element name="name" type="xs:string"/><xs:element name="size" type="xs:double" minOccurs="0" maxOccurs="3"/>
</xs:sequence><xs:attribute name="n" type="xs:int" use="required"/><xs:attribute name="id" type="xs:ID"/>
</xs:complexType>
<xs:complexType name="kit"><xs:complexContent><xs:extension base="t:part">
  <xs:sequence><xs:element name="part" type="t:part"/></xs:sequence>
</xs:extension></xs:complexContent></xs:complexType>""".replace('type="part"', 'type="t:part"'),
    'xmlns:t="urn:t" targetNamespace="urn:t"',
)
XSD_DOCUMENT = b"""<?xml version="1.0"?>
<t:r xmlns:t="urn:t" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
 <part n="1" id="a"><name>a</name><size>1</size><size>0</size></part>
 <part n="2" id="b" xmlns:p="urn:t" xsi:type="p:kit"><name>a b</name><size>1.0</size>
  <part n="01"><name>b</name></part>
 </part>
 <use name="a" of="a b"/><use n="2.0" name=" a  b" kind="t:a"/><use n="9"/>
 <all>any <count/><when xsi:nil="true"/><to>b</to><one>01</one></all>
 <o:x xmlns:o="urn:o" o:y="z"><y>text</y></o:x>
</t:r>"""

DTD = """<!ELEMENT r (a+, (b | c)*, d?)> <!ELEMENT a (#PCDATA | c)*> <!ELEMENT b (c, c?)> <!ELEMENT c EMPTY>
<!ELEMENT d ANY> <!ATTLIST a id ID #REQUIRED kind (x | y) "x"> <!ATTLIST b to IDREF "a1" v CDATA #FIXED "a  b">
<!ATTLIST c all IDREFS #IMPLIED words NMTOKENS #IMPLIED>"""
DTD_DOCUMENT = b"""<r>
 <a id="a1">text<c all="a2  a1"/></a><a id="a2" kind="y"/>
 <b v="a  b"> <c words="1 2"></c> <!-- a comment --> </b><b to="a2"><c/><c/></b>
 <d>any<a id="a3"/></d>
</r>"""


class Sample(NamedTuple):
    schema: str | None
    document: bytes
    options: dict

    @property
    def parsed(self):
        return self.schema and _parsed(self.schema)


_parsed = cache(solver.parse_schema)
SAMPLES = {
    "xsd": Sample(XSD, XSD_DOCUMENT, {}),
    "xsd-any-order": Sample(XSD, XSD_DOCUMENT, {"ignore": ["order"]}),
    "xsd-no-text": Sample(XSD, XSD_DOCUMENT, {"ignore": ["text", "@id"]}),
    "xsd-no-namespaces": Sample(XSD, XSD_DOCUMENT, {"ignore": ["namespaces"], "all_errors": True}),
    "dtd": Sample(DTD, DTD_DOCUMENT, {}),
    "dtd-strict": Sample(DTD, DTD_DOCUMENT, {"strict": True}),
    "doctype": Sample(None, b"<!DOCTYPE r [%s]>%s" % (DTD.encode(), DTD_DOCUMENT), {"doctype": True}),
    "dims": Sample("r -> (a || b)* || d?\na -> c?\nb -> c | c^2\nd -> (a^2 | a^3)* | a", DTD_DOCUMENT, {}),
}
