"""What the form offers to choose from: the weather data's series, and ready-made technologies."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import NamedTuple, Self

from ldes_dash.jobs.service import Service
from ldes_dash.pages.view import scenario_fields
from ldes_model.errors import InputError
from ldes_model.inputs.known_technologies import known_technologies
from ldes_model.inputs.presets import PAPER_PRESET
from ldes_model.inputs.scenario import preset_of, preset_scenario
from ldes_model.inputs.sourced_storage import SOURCED_EXAMPLES
from ldes_model.inputs.technologies import EXAMPLE_TECHNOLOGIES, Generator, Storage, plain_name

ByOrigin = dict[str, list[Generator | Storage]]


class FormChoices(NamedTuple):
    """The preset, which decides the ready-made technologies, and the names of the weather data's series."""

    preset: str
    series: Sequence[str]

    @classmethod
    def at(cls, service: Service, query: str) -> Self:
        """Return the choices for a URL query. Unknown weather data gives no series."""
        fields = scenario_fields(query)
        series: Sequence[str] = ()
        with suppress(InputError):
            series = service.workspace.datasets.named(fields.get("data", service.default_data)).series
        return cls(preset_of(fields), series)

    def _by_origin(self) -> ByOrigin:
        """Return the ready-made technologies under their headings. Of two with one name, the first is used."""
        return {
            "From the preset": list(preset_scenario(self.preset).technologies),
            "From the paper": list(preset_scenario(PAPER_PRESET).technologies),
            "Sourced": list(SOURCED_EXAMPLES.values()),
            "Round figures": list(EXAMPLE_TECHNOLOGIES),
        }

    @property
    def known(self) -> dict[str, Generator | Storage]:
        """The ready-made technologies, by name."""
        return known_technologies(self.preset)

    def besides(self, names: Iterable[str]) -> ByOrigin:
        """Return the technologies that can be added: not among `names`, and needing no series that the data lacks."""
        taken = {plain_name(name).casefold() for name in names}
        offered: ByOrigin = {}
        for origin, technologies in self._by_origin().items():
            for technology in technologies:
                label = plain_name(technology.name).casefold()
                if label not in taken and getattr(technology, "series", "") in ("", *self.series):
                    offered.setdefault(origin, []).append(technology)
                taken.add(label)
        return offered
