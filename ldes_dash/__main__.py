from ldes_dash.cli import main

main()
