"""The `Scenario` type: everything that a study depends on, other than the weather."""

from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import Any, Self

from pydantic import ModelWrapValidatorHandler, model_validator

from ldes_model.errors import InputError
from ldes_model.inputs.conditions import unmet_conditions
from ldes_model.inputs.contract import Contract
from ldes_model.inputs.docstrings import with_declared_parameters
from ldes_model.inputs.emission_limit import ZERO_LIMIT
from ldes_model.inputs.known_technologies import read_technology
from ldes_model.inputs.presets import PAPER_PRESET, PRESETS
from ldes_model.inputs.scenario_fields import CONTRACT_SETTINGS, PRESET, ScenarioFields
from ldes_model.inputs.settings import as_number, plain, quoted
from ldes_model.inputs.technologies import (
    KINDS,
    Generator,
    SampledOutages,
    Storage,
    plain_name,
)

SLIDERS = ("ei", "price_cap", "voll", "credit_scale")
# These change how a study is reported, and none of the paper's runs. A preset acts only through the values it supplies.
REPORTING_SETTINGS = ("preset", "follow_store")
# These belong to the adequacy study, and change a run only if the capacity market takes its de-rating factors.
ADEQUACY_SETTINGS = ("reliability_standard", "adequacy_samples", "adequacy_fleet")


def preset_of(fields: Mapping[str, Any]) -> str:
    """Return the name of the preset that these fields ask for, without checking the other fields."""
    return str(PRESET.parse("preset", fields.get("preset", PAPER_PRESET)))


@with_declared_parameters
class Scenario(ScenarioFields):
    """The settings and technologies of one study.

    The defaults are the paper's, at an emission limit of 1 g/kWh, unless `preset` supplies others. A scenario is
    immutable and hashable, and every parameter is also an attribute. In a technology given as a dict, a known name such
    as `ldes` supplies the fields that are left out. The default price cap is lowered to `voll` if need be.

    Parameters
    ----------
    {parameters}

    Attributes
    ----------
    technologies : tuple of Generator and Storage
        All generators, then all storage technologies.
    long_store : str or None
        The name of the selected storage.

    Methods
    -------
    replace
        Copy with some settings changed.
    without_emissions
        Copy with an emission limit of zero.
    plain_values
        Convert to a dict of JSON values.

    Raises
    ------
    InputError
        If a setting is unknown or out of range, or if two settings conflict.

    Examples
    --------
    >>> from ldes_model import Scenario
    >>> scenario = Scenario(ei=5, price_cap=2000, stores=[{"name": "battery"}, {"name": "ldes", "capex_per_kwh": 5}])
    >>> scenario.voll
    20300.0
    >>> scenario.stores[1].capex_per_kw, scenario.stores[1].capex_per_kwh
    (2000.0, 5.0)
    >>> Scenario(preset="gb-2030").peak_mw
    62100.0
    """

    def __init__(self, /, **given: Any) -> None:
        preset = preset_of(given)
        supplied = PRESETS[preset].values
        default_cap = supplied.get("price_cap", Scenario.model_fields["price_cap"].default)
        if "price_cap" not in given and 5_000 <= as_number(given.get("voll")) < default_cap:
            given["price_cap"] = given["voll"]
        for field, kind in KINDS.items():
            if isinstance(given.get(field), list | tuple):
                given[field] = [read_technology(kind, each, preset) for each in given[field]]
        super().__init__(**{**supplied, **given})

    @model_validator(mode="wrap")
    @classmethod
    def _restore_zero_limit(cls, dump: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Let `model_validate` and `model_validate_json` read back the dump of a scenario without emissions."""
        if isinstance(dump, dict) and "ei" in dump and as_number(dump["ei"]) == 0:
            dump = {**dump, "ei": ZERO_LIMIT}
        return validate(dump)

    def replace(self, **changes: Any) -> Self:
        """Return a copy with some settings changed, checked like a new scenario.

        Parameters
        ----------
        **changes
            New values, by setting name, in the units of the constructor. With a new `preset`, only the settings that
            differed from the old preset are carried over.

        Returns
        -------
        Scenario
            The copy. The original is unchanged.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> scenario = Scenario(ei=5).replace(price_cap=2000)
        >>> scenario.ei, scenario.price_cap
        (5.0, 2000.0)
        """
        if "preset" in changes and preset_of(changes) != self.preset:
            return type(self)(**{**self.overrides, **changes})
        return super().replace(**changes)

    @property
    def overrides(self) -> dict[str, Any]:
        """The fields whose values differ from the preset's, by name."""
        start = preset_scenario(self.preset)
        return {name: value for name, value in self if value != getattr(start, name)}

    def _check(self) -> None:
        if self.price_cap > self.voll:
            raise InputError(
                f"Price cap (price_cap) must be a number from 500 to VOLL ({plain(self.voll)}) $/MWh, "
                f"not {quoted(self.price_cap)}. A cap at VOLL already leaves no missing money."
            )
        if self.flexible_mw > self.peak_mw:
            raise InputError(
                f"Flexible demand (flexible_mw) must be a number from 0 to the peak ({plain(self.peak_mw)}) MW, "
                f"not {quoted(self.flexible_mw)}."
            )
        if self.engine == "highs" and self.flexible_mw > 0:
            raise InputError(
                "HiGHS solves only the linear case. Set flexible demand (flexible_mw) to 0, or pick another engine."
            )
        names = Counter(plain_name(technology.name).casefold() for technology in self.technologies)
        for name, count in names.most_common(1):
            if count > 1:
                raise InputError(f"Two technologies are called {quoted(name)}. Each needs its own name.")
        firm = [generator.name for generator in self.generators if not generator.series]
        if self.reference not in firm:
            raise InputError(
                f"Reference generator (reference) must be a generator with no weather series "
                f"({', '.join(firm) or 'there is none'}), not {quoted(self.reference)}."
            )
        if self.reference_generator.max_mw is not None:
            raise InputError(
                f"The reference generator, {quoted(self.reference)}, must be free to enter, since its cost of entry sets "
                "net CONE. Remove its maximum capacity (max_mw), or pick another (reference)."
            )
        storage_names = [storage.name for storage in self.stores]
        if self.follow_store and self.follow_store not in storage_names:
            raise InputError(
                f"Selected storage (follow_store) must be empty or one of the storage technologies "
                f"({', '.join(storage_names) or 'there is none'}), not {quoted(self.follow_store)}."
            )
        self._check_contract(self.terms)

    def _check_contract(self, terms: Contract) -> None:
        if not self.has_contract:
            return
        storage = next((each for each in self.stores if each.name == self.long_store), None)
        if storage is None:
            raise InputError(
                "A cap and floor (contract) needs a storage technology to apply to, and this system has none."
            )
        terms.require_bounded_entry(storage)

    def unhedged(self) -> Self:
        """Return a copy in which every technology's hedged share is zero."""
        if not self.hedged_shares:
            return self
        bare = {field: tuple(each.replace(hedged=0) for each in getattr(self, field)) for field in KINDS}
        return self.model_copy(update=bare)

    def only_the_papers_runs(self) -> Self:
        """Return a copy with no risk aversion, contract or look-ahead, whose study has just the paper's four runs."""
        return self.model_copy(update={"risk_aversion": 0.0, "contract": "none", "look_ahead_hours": 0})

    def without_emissions(self) -> Self:
        """Return a copy with an emission limit of 0 g/kWh, which bars all emitting plant.

        Zero lies off the slider's logarithmic scale, so `ei=0` is refused wherever it is typed. The copy works like any
        other scenario in Python. To read one back from JSON, use `Scenario.model_validate_json`.

        Returns
        -------
        Scenario
            The copy. Its results have no carbon price.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> Scenario().without_emissions().replace(price_cap=2000).ei
        0.0
        """
        return self.model_copy(update={"ei": ZERO_LIMIT})

    @property
    def technologies(self) -> tuple[Generator | Storage, ...]:
        """All generators, then all storage technologies.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> [technology.name for technology in Scenario().technologies]
        ['ccgt', 'solar', 'wind', 'battery', 'ldes']
        """
        return (*self.generators, *self.stores)

    @property
    def series(self) -> tuple[str, ...]:
        """The names of the weather series that the generators need, sorted."""
        return tuple(sorted({generator.series for generator in self.generators} - {""}))

    @property
    def drawn_outages(self) -> tuple[SampledOutages, ...]:
        """The outage parameters of each generator whose forced outages are sampled."""
        return tuple(filter(None, (generator.drawn_outages for generator in self.generators)))

    @property
    def draws_in_effect(self) -> int:
        """How many times the market's runs take each weather year: `outage_draws`, or 1 with no sampled outages."""
        return self.outage_draws if self.drawn_outages else 1

    @property
    def accredited_fleet(self) -> str | None:
        """The fleet whose adequacy study gives the capacity market its de-rating factors, or None under other rules.

        The market's own mix follows from those factors, so where that is the fleet to study, the optimal mix sets them.
        """
        if self.accreditation != "adequacy":
            return None
        return "installed" if self.adequacy_fleet == "installed" else "best_mix"

    @property
    def hedged_shares(self) -> dict[str, float]:
        """The hedged share of each technology that has one, by name."""
        return {technology.name: technology.hedged for technology in self.technologies if technology.hedged}

    @property
    def has_contract(self) -> bool:
        return self.contract != "none"

    @property
    def terms(self) -> Contract:
        """The terms of the cap-and-floor contract, whether or not it is switched on."""
        return Contract(**{name: getattr(self, name) for name in CONTRACT_SETTINGS})

    @property
    def idle_settings(self) -> set[str]:
        """The names of the settings that change none of this scenario's runs."""
        idle = {*REPORTING_SETTINGS, *unmet_conditions(self)}
        if self.has_contract:
            idle.remove("follow_store")
        if self.accreditation != "adequacy":
            idle.update(ADEQUACY_SETTINGS)
        return idle

    @property
    def credit_step_mw(self) -> float:
        """The capacity that Algorithm 1 adds to measure a capacity credit, in MW."""
        return self.credit_step / 100 * self.peak_mw

    @property
    def reference_generator(self) -> Generator:
        """The generator that `reference` names."""
        return next(generator for generator in self.generators if generator.name == self.reference)

    @property
    def long_store(self) -> str | None:
        """The name of the selected storage, which the charts show and a contract applies to.

        It is `follow_store` if that is set, or else the technology named `ldes`, or else the one whose energy
        capacity is cheapest. It is None if there is no storage.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> Scenario().long_store, Scenario(follow_store="battery").long_store
        ('ldes', 'battery')
        """
        if self.follow_store:
            return self.follow_store
        ranked = sorted(self.stores, key=lambda storage: (storage.name.casefold() != "ldes", storage.cost_per_mwh))
        return ranked[0].name if ranked else None

    def plain_values(self) -> Mapping[str, Any]:
        """Return every setting and technology as JSON values, as in a result's `settings`.

        Returns
        -------
        dict
            The values by setting name, in the units of the constructor, which accepts them back.

        Examples
        --------
        >>> from ldes_model import Scenario
        >>> values = Scenario(ei=5).plain_values()
        >>> values["ei"], values["stores"][1]["name"]
        (5.0, 'ldes')
        >>> Scenario(**values) == Scenario(ei=5)
        True
        """
        return self.model_dump(mode="json") | {"ei": self.ei}  # a zero limit keeps its type


@cache
def preset_scenario(preset: str) -> Scenario:
    """Return a preset's scenario, with nothing overridden."""
    return Scenario(preset=preset)


@cache
def preset_values(preset: str) -> Mapping[str, Any]:
    """Return the values that a URL, a file or a label can leave out under a preset.

    `preset` itself is given as the paper's, so that any other preset's name is always stated.
    """
    return {**preset_scenario(preset).plain_values(), "preset": PAPER_PRESET}


DEFAULTS = preset_values(PAPER_PRESET)
