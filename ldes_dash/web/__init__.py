"""The web server: its routes, its access control and its listening sockets."""
