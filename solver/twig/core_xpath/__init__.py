"""Queries beyond twigs: Core XPath (Gottlob, Koch and Pichler 2002) with no siblings, and with tests of values."""
