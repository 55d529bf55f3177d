"""The ldes-dash application. Its public interfaces are the command line, the URL and the JSON API."""
