"""`schema sample`: a full document, random ones, or a few that together use all of a schema."""
