"""Linear conditions on counts, which are Presburger formulas with no quantifier, as expressions."""
