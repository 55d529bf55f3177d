"""Send the application's log to standard error, at a level that its worker processes inherit."""

import logging
import os
import sys

from ldes_model.inputs.settings import Choice

LEVEL_VARIABLE = "LDES_DASH_LOG_LEVEL"
LEVELS = ("debug", "info", "warning", "error")
LEVEL = Choice("Log level", "The least severe messages to log.", tuple((each, each) for each in LEVELS))
LOGGERS = ("ldes_dash", "ldes_model")


class _StandardError(logging.Handler):
    """Writes to whatever standard error is at the time, since a progress bar redirects it."""

    def emit(self, record: logging.LogRecord) -> None:
        try:
            print(self.format(record), file=sys.stderr, flush=True)
        except (OSError, ValueError):
            self.handleError(record)


HANDLER = _StandardError()
HANDLER.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%d %H:%M:%S"))


def start_logging(level: str | None, default: str = "info") -> None:
    """Log at `level`, or else at that of `LDES_DASH_LOG_LEVEL`, or else at `default`."""
    chosen = LEVEL.parse(LEVEL_VARIABLE, (level or os.environ.get(LEVEL_VARIABLE) or default).lower())
    for name in LOGGERS:
        logger = logging.getLogger(name)
        logger.setLevel(chosen.upper())
        logger.addHandler(HANDLER)


def current_level() -> str:
    """Return the name of the level at which this process logs, for a worker to take over."""
    in_effect = logging.getLogger(LOGGERS[0]).getEffectiveLevel()
    return next((each for each in LEVELS if logging.getLevelNamesMapping()[each.upper()] >= in_effect), LEVELS[-1])
