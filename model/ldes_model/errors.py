"""The errors that users meet. Their messages are written to be shown as they are."""


class InputError(ValueError):
    """A setting or a file cannot be used."""


class SolveError(RuntimeError):
    """No engine produced an answer that passes the certificate."""
