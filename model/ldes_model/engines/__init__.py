"""One problem in, one certified solution out."""
