"""Languages as things to list, count, approach and rewrite."""
