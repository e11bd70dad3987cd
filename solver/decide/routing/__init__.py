"""From a problem to questions for the methods: what is tried first, and how a problem falls apart."""
