"""The method `interval`, for an expression in which no symbol repeats."""
