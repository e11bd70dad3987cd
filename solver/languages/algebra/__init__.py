"""The difference and the intersection of two languages, as expressions. None stands for no word."""
