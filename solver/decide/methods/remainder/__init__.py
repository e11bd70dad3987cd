"""The method `remainder`: membership as a search over what remains of the word."""
