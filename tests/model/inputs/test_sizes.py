"""Small files that stand for vast tables are refused before they are unpacked, and damaged ones get a message."""

import io
import subprocess
import sys
import zipfile

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from ldes_model import InputError, read_weather
from ldes_model.importers.weather import choices
from ldes_model.importers.weather.choices import Choices
from ldes_model.importers.weather.formats import read_grids
from ldes_model.importers.weather.unpack import Unpacker
from tests.helpers import hourly_table

pytestmark = pytest.mark.integration

CLEAN = hourly_table()
LONG_TEXT = "x" * 30_000
UNDER_A_CAP = """
import resource, sys
import pandas, psutil, pyarrow.parquet, python_calamine
from ldes_model import InputError, read_weather
from ldes_model.importers.weather import importer

held = psutil.Process().memory_info().data
resource.setrlimit(resource.RLIMIT_DATA, (held + 1_500_000_000,) * 2)  # allocators reserve far more than they use
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
for path in sys.argv[1:]:
    try:
        read_weather(path)
    except InputError as error:
        print(error)
print((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) // 1000)
"""


def workbook(table=CLEAN, stray=None, corner=(0, 0)):
    sink = io.BytesIO()
    with xlsxwriter.Workbook(sink, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for place, name in enumerate(table):
            sheet.write_column(corner[0], corner[1] + place, [name, *table[name]])
        if stray:
            sheet.write(stray, "checked")
    return sink.getvalue()


def parquet(columns, **options):
    sink = io.BytesIO()
    pq.write_table(pa.table(columns), sink, store_schema=False, **options)
    return sink.getvalue()


def repeated(text, rows):
    return pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [text])


def read(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    return read_weather(tmp_path / "file")


@pytest.mark.parametrize(("stray", "corner"), [("AA1", (0, 0)), ("ZZ500", (0, 0)), ("AA9000", (2, 3))])
def test_a_stray_cell_is_passed_over(tmp_path, stray, corner):
    assert read(tmp_path, workbook(stray=stray, corner=corner)).demand_mw.tolist() == CLEAN["demand"].tolist()


def test_rows_of_a_sheet_keep_their_numbers(tmp_path):
    with pytest.raises(InputError, match="row 14, column 'demand'"):
        read(tmp_path, workbook(CLEAN.assign(demand=CLEAN["demand"].where(CLEAN.index != 10, -1)), corner=(2, 3)))


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
@pytest.mark.slow
def test_vast_tables_in_small_files_are_refused_under_a_memory_cap(tmp_path):
    differences = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY", "data_page_size": 2**30}
    files = {
        "coded.parquet": parquet({"text": repeated(LONG_TEXT, 70_000)}),
        "differences.parquet": parquet({"text": pa.chunked_array([pa.array([LONG_TEXT] * 100)] * 100)}, **differences),
        "fixed.parquet": parquet(
            {"text": pa.chunked_array([pa.array([LONG_TEXT.encode()] * 100, pa.binary(30_000))] * 100)}
        ),
        "shared.xlsx": workbook(CLEAN.assign(a=LONG_TEXT, b=LONG_TEXT)),
        "far.xlsx": workbook(stray="XFD20"),
    }
    for name, content in files.items():
        assert len(content) < 1_000_000
        (tmp_path / name).write_bytes(content)
    ran = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *files], cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    *too_large, too_far, more_mb = ran.stdout.splitlines()
    assert too_large == [f"With {name}, the data is over the limit of 250 MB unpacked." for name in list(files)[:4]]
    assert "8,761 rows by 16,384 columns" in too_far
    assert "XFD20" in too_far
    assert int(more_mb) < 400


def test_the_limit_is_shared_by_all_files(tmp_path, monkeypatch):
    monkeypatch.setattr(choices, "MAX_BYTES", 1_000_000)
    for name in "ab":
        (tmp_path / f"{name}.parquet").write_bytes(parquet({"text": repeated("x" * 600, 1000)}))
    with pytest.raises(InputError, match=r"With b\.parquet, the data is over the limit of 1 MB"):
        read_weather(tmp_path)


def repacked_with_a_flip(content, random):
    """So that the zip's own checksum is right."""
    source, sink = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(sink, "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            archive.writestr(name, flipped(part, random) if name.endswith("sheet1.xml") else part)
    return sink.getvalue()


def flipped(content, random):
    damaged = bytearray(content)
    damaged[random.integers(4, len(content))] ^= 1 << random.integers(8)
    return bytes(damaged)


@pytest.mark.parametrize(
    ("content", "spoil"),
    [
        (workbook(CLEAN[:20]), flipped),
        (workbook(CLEAN[:20]), repacked_with_a_flip),
        (parquet(CLEAN[:20].to_dict("list")), flipped),
    ],
    ids=["workbook", "sheet", "parquet"],
)
def test_a_flipped_byte_gives_a_table_or_a_message(content, spoil):
    random = np.random.default_rng(0)
    refused = 0
    for _ in range(150):
        try:
            for file in Unpacker().opened("file", io.BytesIO(spoil(content, random))):
                read_grids(file, Choices())
        except InputError as error:
            assert str(error).startswith(("file", "With file"))
            refused += 1
    assert refused > 10
