"""Computing a language as a set: routes that spell it out, and the kinds of set that are walked along them."""
