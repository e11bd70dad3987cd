"""The table of methods, and the turns that they take."""
