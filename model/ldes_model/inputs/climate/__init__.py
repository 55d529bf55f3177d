"""The built-in synthetic climate: a seeded generator, its parameters, and the code that fits them."""
