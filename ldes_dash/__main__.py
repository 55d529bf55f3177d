"""Run the command line as `python -m ldes_dash`."""

from ldes_dash.cli import main

main()
