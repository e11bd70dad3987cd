"""Twig queries: matching, and static analysis under a schema."""
