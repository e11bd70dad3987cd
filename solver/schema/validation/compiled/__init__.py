"""The optional pass in C, which says "valid" or leaves the document to Python. All rules stay on this side."""
