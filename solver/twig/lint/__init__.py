"""The lint for dead XPaths: those that can match nothing in a valid document."""
