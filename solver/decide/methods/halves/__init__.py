"""The method `halves`: meet in the middle."""
