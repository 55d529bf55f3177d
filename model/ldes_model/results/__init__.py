"""The declared shape of a result, and of each stage's part of it."""
