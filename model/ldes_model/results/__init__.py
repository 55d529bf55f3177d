"""The declared shape of a result, and of each stage's part of it. The results page is generated from these types."""
