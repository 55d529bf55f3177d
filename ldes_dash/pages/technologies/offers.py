"""What the form can draw on: the data's series, and the technologies that a name brings."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import scenario_fields
from ldes_model.errors import InputError
from ldes_model.inputs.named import on_offer
from ldes_model.inputs.presets import PAPER_PRESET
from ldes_model.inputs.scenario import preset_of, preset_scenario
from ldes_model.inputs.sourced_stores import SOURCED_EXAMPLES
from ldes_model.inputs.technologies import EXAMPLES, Generator, Storage, plain_name

ByOrigin = dict[str, list[Generator | Storage]]


class Offers(NamedTuple):
    preset: str
    series: Sequence[str]

    @classmethod
    def at(cls, service: Service, query: str) -> Self:
        fields = scenario_fields(query)
        series: Sequence[str] = ()
        with suppress(InputError):
            series = service.store.datasets.named(fields.get("data", service.default_data)).series
        return cls(preset_of(fields), series)

    def _by_origin(self) -> ByOrigin:
        """Where two have one name, the first holds."""
        return {
            "From the preset": list(preset_scenario(self.preset).technologies),
            "From the paper": list(preset_scenario(PAPER_PRESET).technologies),
            "Sourced": list(SOURCED_EXAMPLES.values()),
            "Round figures": list(EXAMPLES),
        }

    @property
    def known(self) -> dict[str, Generator | Storage]:
        return on_offer(self.preset)

    def besides(self, names: Iterable[str]) -> ByOrigin:
        """Those with other names, which the data can run."""
        taken = {plain_name(name).casefold() for name in names}
        offered: ByOrigin = {}
        for origin, technologies in self._by_origin().items():
            for technology in technologies:
                label = plain_name(technology.name).casefold()
                if label not in taken and getattr(technology, "series", "") in ("", *self.series):
                    offered.setdefault(origin, []).append(technology)
                taken.add(label)
        return offered
