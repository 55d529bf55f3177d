"""Write a static site to a folder, replacing only what an earlier site left there."""

import json
import shutil
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from ldes_model.errors import InputError

LISTING = "ldes-dash-site.json"
SITE_FORMAT = 1


def with_listing(files: Iterable[tuple[str, bytes]]) -> Iterator[tuple[str, bytes]]:
    """Yield a site's files, each once, and then the list by which a later site knows that it may replace them."""
    names = {LISTING}
    for name, content in files:
        if name not in names:
            names.add(name)
            yield name, content
    yield LISTING, json.dumps({"format": SITE_FORMAT, "files": sorted(names)}).encode()


def _earlier_site(folder: Path) -> list[Path]:
    """Return the files of the site in a folder. Raise InputError if it holds any others but hidden ones, like .git."""
    known = set()
    with suppress(OSError, ValueError, LookupError, TypeError):
        known = set(json.loads((folder / LISTING).read_bytes())["files"])
    found = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*")}
    visible = {name: path for name, path in found.items() if "/." not in f"/{name}"}
    files = {name: path for name, path in visible.items() if path.is_symlink() or not path.is_dir()}
    if others := sorted(files.keys() - known):
        raise InputError(
            f"{folder} holds files that are no part of a published site, such as {others[0]}. "
            "Nothing was written. Name a new or empty folder."
        )
    return list(files.values())


def write_site(folder: Path, files: Iterable[tuple[str, bytes]]) -> int:
    """Write a site's files and return their size in bytes. An earlier site stays whole until all are drawn."""
    _earlier_site(folder)  # refuse before the wait
    size = 0
    with TemporaryDirectory() as draft:
        names = []
        for name, content in with_listing(files):
            Path(draft, name).parent.mkdir(exist_ok=True)
            size += Path(draft, name).write_bytes(content)
            names.append(name)
        for path in _earlier_site(folder):
            path.unlink()
        for name in reversed(names):  # the listing first, so that a copy that is cut short can be replaced
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(Path(draft, name), folder / name)
    return size
