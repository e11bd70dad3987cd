<stock>
  <product code="7"/>
  <product code="07"/>
  <sale of="8" price="9.50" discount="10"/>
</stock>
