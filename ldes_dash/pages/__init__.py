"""The pages: a URL comes in, and a screen of cards goes out."""
