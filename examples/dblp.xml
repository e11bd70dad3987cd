<?xml version="1.0" encoding="UTF-8"?>
<dblp>
  <book>
    <year>2001</year>
    <editor>X</editor>
    <title>Essays on Multisets</title>
    <editor>Y</editor>
  </book>
  <article>
    <author>X</author>
    <title>Counting Without Order</title>
    <year>2002</year>
  </article>
  <book>
    <title>Trees à la Carte</title>
    <publisher>P</publisher>
    <author>X</author>
    <year>2003</year>
  </book>
</dblp>
