"""Reads ENTSO-E's Pan-European Climatic Database (PECD) from the open archive of its country files on Zenodo."""
