"""Schemas: reading, trimming, streaming validation, containment and inference."""
