"""Proofs of containment from the shapes of the two sides. They can say yes, and never no."""
