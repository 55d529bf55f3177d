"""The folders of bundles, whose results are never evicted: the shipped library, pins and imported bundles."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ldes_dash.persistence.bundle import Bundle, UnreadableBundle, pin_name
from ldes_dash.persistence.files import DamagedFile, files_in, read_file, remove_file, write_atomically
from ldes_dash.persistence.home import bundled
from ldes_model.results.result import Summary
from ldes_model.study.keys import content_key


def damaged_bundle(label: str, content: bytes, cause: str) -> DamagedFile:
    """Describe a damaged bundle, under its pin's name if that can be recovered and otherwise under its file name."""
    return DamagedFile(label, pin_name(content) or f"{label}.zip", cause)


def _open(path: Path) -> Bundle | DamagedFile:
    content = read_file(path)
    try:
        return Bundle(content, path.stem)
    except UnreadableBundle as error:
        return damaged_bundle(path.stem, content, error.cause)


class BundleFolder:
    """A folder of bundles. Each access lists it again, so that changes by other processes are seen.

    Iterating yields the bundles that can be opened. Each is read once, and again only if its time or size changes.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read: dict[tuple[int, Path, int], Bundle | DamagedFile] = {}

    def contents(self) -> list[Bundle | DamagedFile]:
        """Return every zip file in the folder, oldest first, as a bundle or as a damaged file."""
        stamps = []
        for path in files_in(self.folder, ".zip"):
            with suppress(OSError):  # it was removed after the folder was listed
                status = path.stat()
                stamps.append((status.st_mtime_ns, path, status.st_size))
        known = self._read
        read = {}
        found = []
        for stamp in sorted(stamps):
            _, path, _ = stamp
            try:
                read[stamp] = known.get(stamp) or _open(path)
                found.append(read[stamp])
            except FileNotFoundError:
                continue
            except OSError as error:  # not remembered, since the error may be temporary
                found.append(DamagedFile(path.stem, path.name, f"The file cannot be opened: {error.strerror}."))
        self._read = read
        return found

    def __iter__(self) -> Iterator[Bundle]:
        return (each for each in self.contents() if isinstance(each, Bundle))

    def summary(self, key: str) -> Summary | None:
        """Return a stage's summary from the first bundle that holds this cache key, or None."""
        return next((found for bundle in self if (found := bundle.summary(key)) is not None), None)

    def put(self, content: bytes, label: str = "") -> None:
        """Store a bundle as `LABEL.zip`. With no label it is named by a hash of its content."""
        write_atomically(self.folder / f"{label or hashlib.sha256(content).hexdigest()[:24]}.zip", content)

    def remove(self, label: str) -> None:
        """Delete the bundle with this label, which is matched against the folder's listing and never used as a path."""
        for path in files_in(self.folder, ".zip"):
            if path.stem == label:
                remove_file(path)


def pin_label(name: str) -> str:
    """Return the file name, without its suffix, for a pin: a hash of the name that the user gave it."""
    return content_key(name)[:10]


class SavedBundles:
    """A workspace's three folders of bundles: `library`, `pins` and `imported`. Iterating yields all their bundles."""

    def __init__(self, home: Path) -> None:
        # Benchmarks turn the library off, so that they time real solves.
        is_off = os.environ.get("LDES_DASH_LIBRARY") == "off"
        self.library = BundleFolder(home / "no-library" if is_off else bundled("cache"))
        self.pins = BundleFolder(home / "pins")
        self.imported = BundleFolder(home / "bundles")

    def __iter__(self) -> Iterator[Bundle]:
        for folder in (self.library, self.pins, self.imported):
            yield from folder
