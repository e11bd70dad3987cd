<order date="2026-03-01">
  <!-- out of stock until April -->
  <item>
    <quantity>2</quantity>
    <product>teapot</product>
  </item>
  <customer>Corner Cafe</customer>
</order>
