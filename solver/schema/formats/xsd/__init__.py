"""XML Schema. The `xmlschema` package resolves its components, which are then compiled to the model."""
