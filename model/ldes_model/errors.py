"""The errors that users meet. Their messages are written to be shown as they are."""


class InputError(ValueError):
    """A setting, a technology or a data set cannot be used. It is a `ValueError`, whose message says what is wrong.

    Examples
    --------
    >>> from ldes_model import InputError, Scenario
    >>> try:
    ...     Scenario(credit_scale=2)
    ... except InputError as error:
    ...     print(error)
    Credit scaling (credit_scale) must be a number from 0.5 to 1.5, not '2'.
    """


class SolveError(RuntimeError):
    """No engine found a solution that passes the certificate, the independent check of feasibility and optimality.

    It is a `RuntimeError`. Catch it to let a loop over many scenarios carry on.

    Examples
    --------
    >>> from ldes_model import Scenario, SolveError, run_study, synthetic_weather
    >>> results = {}
    >>> for ei in (5, 1):
    ...     try:
    ...         results[ei] = run_study(Scenario(ei=ei, steps=100), synthetic_weather(years=1), run="eom_voll")
    ...     except SolveError as error:
    ...         print(f"No result at {ei} g/kWh: {error}")
    >>> list(results)
    [5, 1]
    """
