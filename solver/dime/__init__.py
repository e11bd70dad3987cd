"""DIMEs, decided from characterizing tuples with no solver."""
