"""The method `sat`, for a finite language with small counts."""
