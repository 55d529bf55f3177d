"""Measures the unpacked size of a workbook or a Parquet file, without unpacking it whole.

Both formats can hold a text once and use it in every row, so a small file may stand for a vast table.
"""

import io
import re
import zipfile
from typing import Any
from xml.parsers import expat

from ldes_model.errors import InputError

MAX_SHEET_CELLS = 16_000_000  # the reader lays out the whole rectangle, empty cells too, at 32 bytes each
BATCH_ROWS = 65_536
ADDRESS = re.compile(r"([A-Za-z]+)(\d+)")


def _column_number(letters: str) -> int:
    number = 0
    for letter in letters.upper():
        number = 26 * number + ord(letter) - ord("A") + 1
    return number


class _WorkbookScan:
    """Scans one XML part of a workbook for how far its filled cells reach, and for its shared texts or their uses."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.text_lengths: list[int] = []
        self.text_uses: dict[str, int] = {}
        self.lowest = (0, "")  # the number of a row, and a cell in it
        self.rightmost = (0, "")
        self._row = 0
        self._column = 0
        self._address = ""
        self._is_shared = False
        self._characters: list[str] = []

    def read(self, part: Any) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = self._begin
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._characters.append
        parser.EntityDeclHandler = self._refuse_entities
        parser.ParseFile(part)

    def _refuse_entities(self, *_: Any) -> None:
        raise InputError(f"{self.name} declares XML entities, which no workbook needs.")

    def _begin(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._enter_cell(attributes)
        elif tag in ("v", "is", "si"):
            self._characters.clear()
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column = 0

    def _enter_cell(self, attributes: dict[str, str]) -> None:
        self._is_shared = attributes.get("t") == "s"
        self._address = attributes.get("r", "")
        if found := ADDRESS.fullmatch(self._address):
            self._column = _column_number(found[1])
            self._row = int(found[2])
        else:  # cells with no address follow each other
            self._column += 1

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "si":
            self.text_lengths.append(sum(map(len, self._characters)))
        elif tag in ("v", "is"):
            if self._row > self.lowest[0]:
                self.lowest = self._row, self._address
            if self._column > self.rightmost[0]:
                self.rightmost = self._column, self._address
            if self._is_shared:
                index = "".join(self._characters).strip()
                self.text_uses[index] = self.text_uses.get(index, 0) + 1

    def require_small_rectangle(self) -> None:
        rows, lowest_cell = self.lowest
        columns, rightmost_cell = self.rightmost
        if rows * columns > MAX_SHEET_CELLS:
            cells = " and ".join(dict.fromkeys(filter(None, [rightmost_cell, lowest_cell])))
            raise InputError(
                f"{self.name} has a sheet of {rows:,} rows by {columns:,} columns, over the limit of "
                f"{MAX_SHEET_CELLS:,} cells. Its furthest are {cells or 'unnamed'}: delete any stray cell, or save it as CSV."
            )


def workbook_bytes(name: str, archive: zipfile.ZipFile) -> int:
    """Return a workbook's unpacked size in bytes, counting each shared text as often as it is used.

    Reading every part also verifies their checksums.
    """
    scans = []
    for member in archive.infolist():
        with archive.open(member) as part:
            is_xml = b"<" in part.peek(8)[:8]  # type: ignore[attr-defined]
            if is_xml and not member.filename.lower().endswith((".vml", ".svg")):
                scans.append(_WorkbookScan(name))
                scans[-1].read(part)
                scans[-1].require_small_rectangle()
    lengths = max((scan.text_lengths for scan in scans), key=sum, default=[])
    size = sum(member.file_size for member in archive.infolist())
    for scan in scans:
        for index, uses in scan.text_uses.items():
            if index.isdecimal() and int(index) < len(lengths):
                size += uses * lengths[int(index)]
    return size


def _text_bytes(column: Any) -> int:
    import pyarrow as pa
    import pyarrow.compute as pc

    if pa.types.is_dictionary(column.type):
        lengths = pc.binary_length(column.dictionary.cast(pa.string())).take(column.indices)
    else:
        lengths = pc.binary_length(column.cast(pa.string()))
    return int(pc.sum(lengths).as_py() or 0) + len(column)


def parquet_bytes(content: bytes, room: int) -> int:
    """Return about how many bytes a Parquet file's table would take as CSV. Counting stops once over `room`."""
    import pyarrow.parquet as pq

    about = pq.read_metadata(io.BytesIO(content))
    chunks = [about.row_group(g).column(c) for g in range(about.num_row_groups) for c in range(about.num_columns)]
    widths = {column.path: column.length for column in about.schema}  # 0 unless all its values have one length
    min_bytes = sum(chunk.num_values * max(widths[chunk.path_in_schema], 1) for chunk in chunks)
    declared = max(min_bytes, sum(chunk.total_uncompressed_size for chunk in chunks))
    if declared > room:
        return int(declared)
    # Texts are read as codes. Those stored by how they differ from the last cannot be, and so come a few at a time.
    by_difference = [
        chunk for chunk in chunks if any(name.startswith("DELTA_") and "BYTE" in name for name in chunk.encodings)
    ]
    texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
    coded = texts - {chunk.path_in_schema for chunk in by_difference}
    longest_row = sum(chunk.total_uncompressed_size for chunk in by_difference)
    batch_rows = max(min(room // max(longest_row, 1), BATCH_ROWS), 1)
    size = 0
    for batch in pq.ParquetFile(io.BytesIO(content), read_dictionary=sorted(coded)).iter_batches(batch_rows):
        size += sum(map(_text_bytes, batch.columns))
        if size > room:
            break
    return size
