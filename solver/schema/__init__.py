"""Schemas. `api.py` has the commands, and each folder has one job."""
