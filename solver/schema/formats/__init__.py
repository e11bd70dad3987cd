"""The notations that schemas are read from and written in."""
