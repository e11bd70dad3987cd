"""Queries: matching, static analysis under a schema, and the lint. The files here serve twigs, or every kind."""
