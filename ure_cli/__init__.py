"""The `ure` command: argument parsing and display only."""
