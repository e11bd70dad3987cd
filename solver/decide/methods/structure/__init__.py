"""The method `structure`: containment from the shapes of the two sides. It can say yes, and never no."""
