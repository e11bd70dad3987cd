<peers>
  <user><download/><upload/><upload/><download/><upload/></user>
  <user/>
  <user><upload/></user>
</peers>
