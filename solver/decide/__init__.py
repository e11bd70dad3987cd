"""Routing, the procedures that drive the back ends, and witness checking."""
