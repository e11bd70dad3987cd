"""Problem files, and the executors that decide many problems at once."""
