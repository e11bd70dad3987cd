"""The other validators must not take a crosscheck down with them."""

from reductions.differential.referees import Referees
from solver.base.limits import headroom

RECURSIVE = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
  <xs:complexType name="B">
    <xs:sequence><xs:element name="c" type="B" minOccurs="0"/></xs:sequence>
  </xs:complexType>
  <xs:complexType name="D"><xs:complexContent><xs:extension base="B"/></xs:complexContent></xs:complexType>
  <xs:element name="r">
    <xs:complexType><xs:sequence><xs:element name="b" type="B"/></xs:sequence></xs:complexType>
    <xs:unique name="k"><xs:selector xpath=".//a"/><xs:field xpath="."/></xs:unique>
  </xs:element>
</xs:schema>"""


def test_an_endless_recursion_in_xmlschema_is_no_crash():
    document = '<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><b xsi:type="D"/></r>'
    with headroom():
        assert Referees(RECURSIVE).by_xmlschema(document) in (None, True)
