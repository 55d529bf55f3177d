"""A run's intervals as a file."""

import io

from ldes_dash.cards.spreadsheet import as_text
from ldes_model.analysis.dispatch import Dispatch, as_frame
from ldes_model.inputs.data_info import DataInfo

DIGITS = 6  # after the point, in a CSV: the solver's rounding lies beyond


def dispatch_file(dispatch: Dispatch, data: DataInfo, as_csv: bool) -> bytes:
    import pyarrow as pa
    import pyarrow.csv

    frame = as_frame(dispatch, data)
    if not as_csv:
        return bytes(frame.to_parquet(index=False))
    frame.loc[0, "data_source"] = str(as_text(data.source))
    numbers = frame.select_dtypes(float).columns
    frame[numbers] = frame[numbers].round(DIGITS) + 0.0
    sink = io.BytesIO()
    sink.write("".encode("utf-8-sig"))  # the mark tells Excel the encoding
    pyarrow.csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), sink)
    return sink.getvalue()
