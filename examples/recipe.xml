<recipe>
  <!-- flour -->
  <amount unit="g">250</amount>
  <title>Flatbread</title>
</recipe>
