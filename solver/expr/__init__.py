"""Expressions and words: their notation, their algebra and what can be read off them."""
