<events>
  <event><play>First Night</play><date>2026-03-01</date><theater>North Hall</theater></event>
  <event><cinema>Screen 2</cinema><movie>Second Reel</movie><date>2026-03-02</date></event>
</events>
