"""The problems that are reduced from: their files, and solvers of their own."""
