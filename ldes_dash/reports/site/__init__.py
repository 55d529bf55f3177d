"""The static site: stored results that open in a browser, with no server."""
