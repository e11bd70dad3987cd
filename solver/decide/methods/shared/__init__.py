"""No method, but what the counting methods share: words as vectors, routes, and the sets that walk them."""
