import mimetypes
import re

from ldes_dash.persistence.home import bundled
from ldes_dash.web.server import create_server

EXPECTED = {"js": "text/javascript", "css": "text/css", "svg": "image/svg+xml", "woff2": "font/woff2"}


def test_files_keep_their_types_whatever_the_registry_says(service):
    for extension in [*EXPECTED, "csv"]:
        mimetypes.add_type("text/plain", f".{extension}")  # as Python does with each entry of the Windows registry
    client = create_server(service).test_client()
    addresses = re.findall(r'(?:href|src)="([^"?]*)', client.get("/").text)
    fonts = [f"/assets/fonts/{path.name}" for path in bundled("assets").glob("fonts/*.woff2")]
    served = set()
    for address in [*addresses, *fonts]:
        with client.get(address) as response:
            served.add((address.rpartition(".")[2], response.mimetype))
    assert served == set(EXPECTED.items())
    assert client.get("/download/template.csv").mimetype == "text/csv"
