"""The stages of a study, their order and their keys. It holds no economics."""
