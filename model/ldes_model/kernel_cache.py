"""A disk cache of compiled kernels, in which a damaged or unwritable file costs only a recompilation.

It replaces numba's cache, which raises if a file is cut short or the disk is full, runs machine code that it has
not checked, and writes into the package if its folder cannot be written. Entries are pickles, and the checksum
detects damage but not tampering, so the folder must be writable only by those who may run code as this user.

It relies on numba's private names. If any is missing, kernels are compiled by each process and nothing is cached.
"""

import hashlib
import inspect
import logging
import pickle
import re
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
import platformdirs

from ldes_model.process_limits import raise_if_out_of_memory

CHECKSUM_BYTES = hashlib.sha256().digest_size
# What a numba that has moved a private name, or changed its arguments, raises.
INCOMPATIBLE = (ImportError, AttributeError, TypeError)

log = logging.getLogger(__name__)


@cache
def kernel_folder() -> Path:
    """Return the cache's folder, which is outside the package because the package may be read-only.

    Its name holds a hash of every source file that has kernels, because a kernel holds the code of those that it calls.
    An edit to any such file therefore recompiles all kernels.
    """
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py")))
    with_kernels = [source for source in sources if re.search(rb"@(\w*kernel|inlined|intrinsic)|numba\.njit", source)]
    digest = hashlib.sha256(b"".join(with_kernels))
    root = numba.config.CACHE_DIR or platformdirs.user_cache_dir("ldes-dash", appauthor=False)  # type: ignore[attr-defined]
    return Path(root) / f"kernels-{digest.hexdigest()[:12]}"


def _checksum(path: Path, content: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + content).digest()


@cache
def _warn_once() -> None:
    log.warning("Kernels cannot be cached with numba %s, so each process compiles them.", numba.__version__)


class KernelCache:
    """The cache of one kernel: a file for each signature and processor, holding a checksum and the compiled code.

    Its public members are those that numba's dispatcher uses.
    """

    cache_path = None

    def __init__(self, function: Callable[..., Any], options: Mapping[str, Any]) -> None:
        if inspect.getclosurevars(function).nonlocals:
            raise TypeError(f"{function.__qualname__} is a closure, so its name does not tell which code it is.")
        self.function = function
        self.options = options

    def _path(self, signature: Any, codegen: Any) -> Path:
        from numba.core.sigutils import normalize_signature

        versions = (sys.version, numba.__version__, llvmlite.__version__)
        name = f"{self.function.__module__}.{self.function.__qualname__}"
        arguments, _ = normalize_signature(signature)
        fields = [getattr(argument, "fields", None) for argument in arguments]  # a named tuple's type omits them
        identity = repr((name, arguments, fields, self.options, versions, codegen.magic_tuple()))
        return kernel_folder() / f"{self.function.__name__}-{hashlib.sha256(identity.encode()).hexdigest()[:24]}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Return the cached kernel for a signature, or None to have numba compile it."""
        try:
            from numba.core.compiler import CompileResult

            target_context.refresh()
            path = self._path(sig, target_context.codegen())
            stored = path.read_bytes()
            content = stored[CHECKSUM_BYTES:]
            if stored[:CHECKSUM_BYTES] == _checksum(path, content):
                return CompileResult._rebuild(target_context, *pickle.loads(content))
        except Exception as error:  # it may be missing, or name a class that has moved
            raise_if_out_of_memory(error)  # compiling would need more, and LLVM aborts the process if it runs out
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        """Write a compiled kernel to the cache, if numba and the disk allow."""
        try:
            from numba.core.serialize import dumps

            if cres.library.has_dynamic_globals:  # addresses that mean nothing to another process
                return
            path = self._path(sig, cres.codegen)
            content = dumps(cres._reduce())
        except INCOMPATIBLE:
            _warn_once()
            return
        with suppress(OSError):  # a file that is half written fails its checksum
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(_checksum(path, content) + content)

    def flush(self) -> None:
        """Do nothing: an edited kernel gets a new folder, so no entry is ever out of date."""
