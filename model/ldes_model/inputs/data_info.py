"""The metadata of a weather data set, which is available without loading its series."""

from pydantic import BaseModel, ConfigDict

from ldes_model.inputs.dates import is_calendar_year
from ldes_model.inputs.weather import Caution, Weather

SYNTHETIC_SOURCE = "Synthetic weather from a seeded generator, made to resemble Great Britain's. Not observations."
# The fingerprints of data sets whose attribution must be shown with every result that uses them.
GB_FINGERPRINT = "276672c0d5ac30a74941c857"
GB_WITH_OFFSHORE_FINGERPRINT = "b0575440769d5d23f01c4a10"
_GB_CREDIT = (
    "Renewables.ninja (Pfenninger and Staffell, CC BY-NC 4.0). "
    "Demand is a hindcast from National Grid and Met Office HadCET records, not the paper's series: it has no "
    "noise term, and its yearly peaks are about 280 MW low."
)
KNOWN_SOURCES = {
    GB_FINGERPRINT: f"Great Britain, 1980–2019. Wind and solar: {_GB_CREDIT}",
    GB_WITH_OFFSHORE_FINGERPRINT: f"Great Britain, 1980–2016. Onshore and offshore wind, and solar: {_GB_CREDIT}",
}
# The importer's note on data that it did not convert to UTC. Stored data sets are known by it, so it never changes.
OWN_CLOCK_NOTE = "its times are kept on its own clock, "


class DataInfo(BaseModel):
    """A data set's name, fingerprint and series names. The other fields are those of `Weather`."""

    model_config = ConfigDict(frozen=True)

    name: str
    fingerprint: str
    years: tuple[int, ...]
    series: tuple[str, ...]
    first_month: int = 1
    synthetic: bool = False
    source: str = ""
    notes: tuple[str, ...] = ()
    cautions: tuple[Caution, ...] = ()

    @property
    def time_zone(self) -> str:
        """The time zone of the data's hours: UTC, unless all its files were on one fixed clock or had no dates."""
        for note in self.notes:
            if OWN_CLOCK_NOTE in note:
                return note.rpartition(OWN_CLOCK_NOTE)[2].removesuffix(".")
        return "UTC" if self.synthetic or is_calendar_year(self.years[0]) else "not stated"


def describe(weather: Weather, name: str) -> DataInfo:
    """Return the metadata of some weather, under a name. A known data set gets its attribution as its `source`."""
    return DataInfo(
        name=name,
        fingerprint=weather.fingerprint,
        years=weather.years,
        series=tuple(weather.availability),
        first_month=weather.first_month,
        synthetic=weather.synthetic,
        source=SYNTHETIC_SOURCE if weather.synthetic else KNOWN_SOURCES.get(weather.fingerprint, weather.source),
        notes=weather.notes,
        cautions=weather.cautions,
    )
