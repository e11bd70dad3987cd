"""What is said of a schema in a format that is not read."""

RELAX_NG = "this is RELAX NG, which is not read: use an XSD, a DTD or .dims notation"
