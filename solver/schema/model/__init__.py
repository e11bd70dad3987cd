"""What a schema is, whatever its format: declarations, types, and how it is read."""
