"""Results that are never evicted: the library that ships, imported bundles, and pinned scenarios."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ldes_dash.store.bundle import Bundle
from ldes_dash.store.files import write_atomically
from ldes_dash.store.home import bundled
from ldes_model.errors import InputError
from ldes_model.results.result import Summary
from ldes_model.study.keys import content_key


class BundleFolder:
    """Follows the folder as other processes change it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read: dict[tuple[str, int], Bundle | None] = {}

    def _open(self, path: str) -> Bundle | None:
        with suppress(OSError, InputError):
            return Bundle(Path(path).read_bytes(), Path(path).stem)
        return None

    def __iter__(self) -> Iterator[Bundle]:
        """The oldest first."""
        files = []
        with suppress(OSError), os.scandir(self.folder) as listing:
            files = [(file.path, file.stat().st_mtime_ns) for file in listing if file.name.endswith(".zip")]
        known = self._read
        found = {}
        for path, written in sorted(files, key=lambda file: (file[1], file[0])):
            found[path, written] = known[path, written] if (path, written) in known else self._open(path)
        self._read = found
        return filter(None, found.values())

    def summary(self, key: str) -> Summary | None:
        return next((found for bundle in self if (found := bundle.summary(key)) is not None), None)

    def put(self, content: bytes, label: str = "") -> None:
        write_atomically(self.folder / f"{label or hashlib.sha256(content).hexdigest()[:24]}.zip", content)

    def remove(self, label: str) -> None:
        """Only a bundle that is there can be named."""
        for bundle in self:
            if bundle.label == label:
                (self.folder / f"{bundle.label}.zip").unlink(missing_ok=True)


def pin_label(name: str) -> str:
    return content_key(name)[:10]


class Kept:
    def __init__(self, home: Path) -> None:
        # Benchmarks, and the making of the library itself, must solve for real.
        is_off = os.environ.get("LDES_DASH_LIBRARY") == "off"
        self.library = BundleFolder(home / "no-library" if is_off else bundled("cache"))
        self.pins = BundleFolder(home / "pins")
        self.imported = BundleFolder(home / "bundles")

    def __iter__(self) -> Iterator[Bundle]:
        for folder in (self.library, self.pins, self.imported):
            yield from folder
