<book>
  <title>Bags and Their Parts</title>
  <author>Z</author>
  <year>2004</year>
</book>
