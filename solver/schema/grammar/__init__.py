"""RELAX NG. Its names do not fix types and its attributes do not stand apart, so it has a model of its own."""
