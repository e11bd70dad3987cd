"""Deciding problems about expressions: the API, questions, results and witness checks."""
