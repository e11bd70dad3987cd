"""Procedures at SAT level, for a finite language with small counts."""
