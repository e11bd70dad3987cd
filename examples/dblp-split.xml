<dblp xmlns:xi="http://www.w3.org/2001/XInclude">
  <xi:include href="dblp-book.xml"/>
  <xi:include href="dblp.xml" xpointer="element(/1/2)"/>
</dblp>
