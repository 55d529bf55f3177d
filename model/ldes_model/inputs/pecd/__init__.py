"""ENTSO-E's Pan-European Climatic Database (PECD), as the open archive of its country files has it."""
