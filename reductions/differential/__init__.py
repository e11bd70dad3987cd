"""Differential testing: contestants, plain references and shrinking."""
