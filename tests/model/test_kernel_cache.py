import os
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import pytest

from ldes_model import kernel_cache
from ldes_model.arrays import exact_kernel, kernel
from ldes_model.study.warm_up import warm_up


def doubled(value):
    return 2 * value


def low_of(pair):
    return pair.low


def compiles(value=21, decorate=kernel):
    """Whether a process that has not met the kernel yet has to compile it."""
    fresh = decorate(doubled)
    assert repr(fresh(value)) == repr(2 * value)
    return not fresh.stats.cache_hits


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "kernel_folder", lambda: tmp_path / "kernels")
    return tmp_path / "kernels"


def test_each_signature_and_kind_of_arithmetic_compiles_once(folder):
    cases = [(21, kernel), (0.25, kernel), (0.25, exact_kernel)]
    assert [compiles(*case) for case in cases] == [True, True, True]
    assert [compiles(*case) for case in cases] == [False, False, False]


@pytest.mark.parametrize(
    "damage",
    [
        pytest.param(lambda content: b"", id="empty"),
        pytest.param(lambda content: content[: len(content) // 2], id="cut short"),
        pytest.param(lambda content: content[:300] + bytes(200) + content[500:], id="a hole in the machine code"),
    ],
)
def test_a_damaged_kernel_is_compiled_afresh_and_kept(folder, damage):
    compiles()
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert compiles()
    assert not compiles()


@pytest.mark.skipif(sys.platform == "win32", reason="it limits the size of files")
def test_a_full_disk_only_costs_compiling(folder):
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, usual[1]))
    try:
        compiled = [compiles(), compiles()]
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert compiled == [True, True]
    assert [compiles(), compiles()] == [True, False]


def test_with_no_folder_to_write_to_nothing_goes_beside_the_source(folder):
    folder.write_text("a file is in the way")
    assert [compiles(), compiles()] == [True, True]
    assert not list(Path(__file__).parent.rglob("*doubled*"))


@pytest.mark.parametrize(
    ("private_name", "can_save"),
    [
        ("numba.core.compiler.CompileResult._rebuild", True),
        ("numba.core.compiler.CompileResult._reduce", False),
        ("numba.core.codegen.CPUCodegen.magic_tuple", False),
    ],
)
def test_without_a_private_name_of_numba_kernels_are_compiled_each_time(
    folder, monkeypatch, caplog, private_name, can_save
):
    kernel_cache._warn_once.cache_clear()
    monkeypatch.delattr(private_name)
    assert [compiles(), compiles()] == [True, True]
    assert folder.exists() == can_save
    assert caplog.text.count("cannot be cached") == (0 if can_save else 1)


@pytest.mark.integration
def test_the_package_imports_and_compiles_though_numba_has_moved_its_private_modules(tmp_path):
    code = (
        "import sys, numba\n"
        "numba.njit(lambda: 1)()\n"  # numba itself has now imported what it needs
        "for name in ('caching', 'serialize', 'sigutils'):\n"
        "    sys.modules[f'numba.core.{name}'] = None\n"
        "from ldes_model.arrays import kernel\n"
        "print(kernel(lambda value: 2 * value)(21))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels")}
    assert subprocess.check_output([sys.executable, "-c", code], text=True, env=environment).strip() == "42"
    assert not (tmp_path / "kernels").exists()


def test_a_named_tuple_whose_fields_have_moved_is_compiled_afresh(folder):
    for fields in ("low high", "high low"):
        assert kernel(low_of)(namedtuple("Pair", fields)(low=1, high=2)) == 1
    assert len(list(folder.iterdir())) == 2


def test_a_closure_is_refused():
    factor = 3
    with pytest.raises(TypeError, match="closure"):
        kernel(lambda value: factor * value)


@pytest.mark.integration
def test_a_second_process_compiles_nothing():
    warm_up()
    code = (
        "from numba.core.event import install_recorder\n"
        "from ldes_model.study.warm_up import warm_up\n"
        "with install_recorder('numba:compile') as compiled:\n"
        "    warm_up()\n"
        "print(len(compiled.buffer))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "0"
