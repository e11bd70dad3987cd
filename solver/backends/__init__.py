"""Thin adapters over Z3 and CaDiCaL that honour deadlines and Ctrl-C."""
