"""Results that are never evicted: the library that ships, imported bundles, and pinned scenarios."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ldes_dash.store.bundle import Bundle, Unreadable, pin_name
from ldes_dash.store.files import Damaged, files_in, read_file, remove_file, write_atomically
from ldes_dash.store.home import bundled
from ldes_model.results.result import Summary
from ldes_model.study.keys import content_key


def damaged_bundle(label: str, content: bytes, cause: str) -> Damaged:
    return Damaged(label, pin_name(content) or f"{label}.zip", cause)


def _open(path: Path) -> Bundle | Damaged:
    content = read_file(path)
    try:
        return Bundle(content, path.stem)
    except Unreadable as error:
        return damaged_bundle(path.stem, content, error.cause)


class BundleFolder:
    """Follows the folder as other processes change it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read: dict[tuple[int, Path, int], Bundle | Damaged] = {}

    def contents(self) -> list[Bundle | Damaged]:
        """The oldest first."""
        stamps = []
        for path in files_in(self.folder, ".zip"):
            with suppress(OSError):  # removed since
                about = path.stat()
                stamps.append((about.st_mtime_ns, path, about.st_size))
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
            except OSError as error:  # not remembered, since it may pass
                found.append(Damaged(path.stem, path.name, f"The file cannot be opened: {error.strerror}."))
        self._read = read
        return found

    def __iter__(self) -> Iterator[Bundle]:
        return (each for each in self.contents() if isinstance(each, Bundle))

    def summary(self, key: str) -> Summary | None:
        return next((found for bundle in self if (found := bundle.summary(key)) is not None), None)

    def put(self, content: bytes, label: str = "") -> None:
        write_atomically(self.folder / f"{label or hashlib.sha256(content).hexdigest()[:24]}.zip", content)

    def remove(self, label: str) -> None:
        """Only a file that is there can be named."""
        for path in files_in(self.folder, ".zip"):
            if path.stem == label:
                remove_file(path)


def pin_label(name: str) -> str:
    return content_key(name)[:10]


class Kept:
    def __init__(self, home: Path) -> None:
        # Benchmarks must solve for real.
        is_off = os.environ.get("LDES_DASH_LIBRARY") == "off"
        self.library = BundleFolder(home / "no-library" if is_off else bundled("cache"))
        self.pins = BundleFolder(home / "pins")
        self.imported = BundleFolder(home / "bundles")

    def __iter__(self) -> Iterator[Bundle]:
        for folder in (self.library, self.pins, self.imported):
            yield from folder
