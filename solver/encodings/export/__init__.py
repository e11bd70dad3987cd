"""Problems as formulas in the standard formats, for other solvers.

Symbols appear in comments only, so no symbol can clash with the syntax of a format.
"""
