"""`python app.py` opens the dashboard. A WSGI server can load `app:server`, with `ldes-dash worker` beside it."""

if __name__ == "__main__":
    from ldes_dash.cli import main

    main()
else:
    from ldes_dash.web.server import server_from_environment

    server = server_from_environment()
