"""Procedures that count."""
