"""Counting words, and numbering them, which is how they are drawn uniformly."""
