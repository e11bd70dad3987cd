"""Expressions as Presburger formulas and Boolean circuits. Nothing here solves."""
