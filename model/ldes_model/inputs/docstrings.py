"""Writes the Parameters section of a public class's docstring from its declared settings."""

import inspect
import textwrap
from typing import TypeVar

from ldes_model.inputs.declared import Declared
from ldes_model.inputs.settings import Number

PLACEHOLDER = "{parameters}"
WIDTH = 100

DeclaredClass = TypeVar("DeclaredClass", bound=type[Declared])


def _entry(cls: type[Declared], name: str) -> str:
    """Return one field's numpydoc entry: its type and default, then its label, help, range and unit."""
    field = cls.model_fields[name]
    setting = cls.settings().get(name)
    if setting is None:  # a list of technologies
        heading = f"{name} : sequence, optional"
        text = field.description or ""
    else:
        heading = f"{name} : {setting.python_type}"
        if not field.is_required():
            default = field.default if isinstance(setting, Number) else setting.write(field.default)
            heading += f", default {default!r}"
        text = f"{setting.label}. {setting.help}"
        if setting.allowed != "text":
            text += f" Allowed: {setting.allowed}."
    return "\n".join([heading, *textwrap.wrap(text, WIDTH, initial_indent="    ", subsequent_indent="    ")])


def with_declared_parameters(cls: DeclaredClass) -> DeclaredClass:
    """Put a class's fields in place of `{parameters}` in its docstring, and give `help()` a short signature.

    Pydantic's own signature would spell out every declaration and every default technology.
    """
    declared: type[Declared] = cls
    if cls.__doc__:  # python -OO strips docstrings
        entries = "\n".join(_entry(cls, name) for name in declared.model_fields)
        cls.__doc__ = inspect.cleandoc(cls.__doc__).replace(PLACEHOLDER, entries)
    parameters = []
    for name, field in declared.model_fields.items():
        default = ... if isinstance(field.default, tuple) else field.default
        if field.is_required():
            default = inspect.Parameter.empty
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
    cls.__signature__ = inspect.Signature(parameters)
    return cls
