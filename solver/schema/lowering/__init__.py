"""An XSD, a DTD or a `.dims` schema as a tree grammar, for comparisons across formats and for queries."""
