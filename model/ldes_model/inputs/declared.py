"""The base class of scenarios, technologies and all other frozen values whose fields are declared settings."""

from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from ldes_model.errors import InputError
from ldes_model.inputs.settings import Setting, quoted


class Declared(BaseModel):
    """A frozen pydantic model that parses each field with its `Setting`, and reports any fault as an `InputError`."""

    # Defaults are validated too, so that 30 and 30.0 give one cache key.
    model_config = ConfigDict(frozen=True, extra="forbid", validate_default=True)

    def __init__(self, /, **given: Any) -> None:
        settings = self.settings()
        fields = type(self).model_fields
        for name in given:
            if name not in fields:
                raise InputError(f"There is no setting {quoted(name)}. The settings are: {', '.join(fields)}.")
        for name, field in fields.items():
            if field.is_required() and name not in given:
                raise InputError(f"{settings[name].label} ({name}) is missing.")
        read = {name: settings[name].parse(name, value) if name in settings else value for name, value in given.items()}
        try:
            super().__init__(**read)
        except ValidationError as error:
            first = error.errors()[0]
            raise InputError(f"{first['loc'][0]}: {first['msg'].removeprefix('Value error, ')}") from None
        self._check()

    def _check(self) -> None:
        """Raise InputError if a rule that spans several fields is broken. Subclasses override this."""

    @classmethod
    @cache
    def settings(cls) -> Mapping[str, Setting]:
        """Return the declaration of each field that has one, by field name."""
        found = {}
        for name, field in cls.model_fields.items():
            for mark in field.metadata:
                if isinstance(mark, Setting):
                    found[name] = mark
        return found

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some fields changed, checked like a new one.

        Parameters
        ----------
        **changes
            New values, by field name, in the units of the constructor.

        Returns
        -------
        Self
            The copy. The original is unchanged.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> battery, ldes = Scenario().stores
        >>> ldes.replace(capex_per_kwh=5).capex_per_kwh
        5.0
        """
        return type(self)(**{**dict(self), **changes})
