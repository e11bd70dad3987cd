<?xml version="1.0" encoding="UTF-8"?>
<dblp>
  <book>
    <author>X</author>
    <title>Essays on Multisets</title>
    <editor>Y</editor>
    <year>2001</year>
  </book>
  <article>
    <year>2002</year>
    <author>X</author>
  </article>
</dblp>
