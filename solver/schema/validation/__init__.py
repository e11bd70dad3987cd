"""Checking documents against a schema as they stream."""
