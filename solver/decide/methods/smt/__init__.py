"""The method `smt`: Z3, and refinement by regions."""
