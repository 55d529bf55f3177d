"""Files in, model inputs out: weather files, the PECD archive and technology tables. No solver imports this."""
