"""The search for proofs. It is not trusted: it applies each rule through the checker, and can only lose a proof."""
