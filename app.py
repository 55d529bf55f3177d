"""`python app.py` opens the dashboard. `app:server` is the same for a WSGI server, beside `ldes-dash worker`."""

if __name__ == "__main__":
    from ldes_dash.cli import main

    main()
else:
    from ldes_dash.web.server import server_from_environment

    server = server_from_environment()
