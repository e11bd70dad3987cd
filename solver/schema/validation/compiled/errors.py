"""How any part of the oracle gives up."""


class HandBack(Exception):
    """The document is for Python to validate. That says nothing about whether it is valid."""
