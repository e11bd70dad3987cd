"""Source formulas of any size whose answer is known with no solver."""
