"""Export a run's dispatch, one row per interval, as CSV or Parquet."""

import io

from ldes_dash.cards.spreadsheet import as_text
from ldes_model.analysis.dispatch import Dispatch, as_frame
from ldes_model.inputs.data_info import DataInfo

DIGITS = 6  # decimal places in a CSV; further digits are solver noise


def dispatch_file(dispatch: Dispatch, data: DataInfo, as_csv: bool) -> bytes:
    """Return the dispatch as a CSV file if `as_csv`, and otherwise as Parquet.

    A CSV's numbers are rounded, and its first row carries the weather data's attribution in `data_source`.
    """
    import pyarrow as pa
    import pyarrow.csv

    frame = as_frame(dispatch, data)
    if not as_csv:
        return bytes(frame.to_parquet(index=False))
    frame.loc[0, "data_source"] = str(as_text(data.source))
    numbers = frame.select_dtypes(float).columns
    frame[numbers] = frame[numbers].round(DIGITS) + 0.0
    frame.columns = [str(as_text(header)) for header in frame.columns]  # they hold the technologies' names
    sink = io.BytesIO()
    sink.write("".encode("utf-8-sig"))  # a byte-order mark tells Excel the encoding
    pyarrow.csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), sink)
    return sink.getvalue()
