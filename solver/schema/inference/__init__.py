"""Learning a schema from documents."""
