"""What follows from one schema alone: its useful labels, its smallest trees, its graphs and classes."""
