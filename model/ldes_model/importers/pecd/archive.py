"""The address, file names and countries of the PECD archive, and the credit that its licence requires."""

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted

DOI = "10.5281/zenodo.7224854"
ADDRESS = f"https://doi.org/{DOI}"
DOWNLOAD_MB = 350
FILES = {
    "demand": "PECD-country-demand_national_estimates-2030.parquet",
    "onshore": "PECD-2021.3-country-Onshore-2030.parquet",
    "offshore": "PECD-2021.3-country-Offshore-2030.parquet",
    "solar": "PECD-2021.3-country-LFSolarPV-2030.parquet",
}
CREDIT = (
    "ENTSO-E's Pan-European Climatic Database 2021.3, converted by M. De Felice "
    f"(doi:{DOI}; CC BY 4.0, https://creativecommons.org/licenses/by/4.0/)"
)
# The countries in the file of demand, according to public programs that read it.
COUNTRIES = {
    "AL": "Albania",
    "AT": "Austria",
    "BE": "Belgium",
    "BA": "Bosnia and Herzegovina",
    "BG": "Bulgaria",
    "HR": "Croatia",
    "CY": "Cyprus",
    "CZ": "Czechia",
    "DK": "Denmark",
    "EE": "Estonia",
    "FI": "Finland",
    "FR": "France",
    "DE": "Germany",
    "GR": "Greece",
    "HU": "Hungary",
    "IE": "Ireland",
    "IT": "Italy",
    "LV": "Latvia",
    "LT": "Lithuania",
    "LU": "Luxembourg",
    "MT": "Malta",
    "ME": "Montenegro",
    "NL": "Netherlands",
    "MK": "North Macedonia",
    "NO": "Norway",
    "PL": "Poland",
    "PT": "Portugal",
    "RO": "Romania",
    "RS": "Serbia",
    "SK": "Slovakia",
    "SI": "Slovenia",
    "ES": "Spain",
    "SE": "Sweden",
    "CH": "Switzerland",
    "TR": "Türkiye",
    "UA": "Ukraine",
    "UK": "United Kingdom",
}
OTHER_NAMES = {
    "GB": "UK",
    "Britain": "UK",
    "Great Britain": "UK",
    "EL": "GR",
    "Czech Republic": "CZ",
    "Turkey": "TR",
}


def country_code(country: str) -> str:
    """Return the archive's code for a country's code or name, in any case. Unknown text comes back in capitals."""
    codes = {name: code for code, name in COUNTRIES.items()} | OTHER_NAMES
    wanted = country.strip().upper()
    return next((code for name, code in codes.items() if name.upper() == wanted), wanted)


def require_country_code(country: str) -> str:
    """Return the archive's code for a country, or raise an `InputError` if it is not among `COUNTRIES`."""
    code = country_code(country)
    if code not in COUNTRIES:
        raise InputError(f"The country must be one of {', '.join(sorted(COUNTRIES))}, not {quoted(country)}.")
    return code


def data_name(code: str) -> str:
    """Return the default name of a country's data set, such as pecd-uk."""
    return f"pecd-{code.lower()}"


def source_credit(code: str, as_published: bool = True) -> str:
    """Return the credit and licence that a country's data set must carry.

    Other editions have the same layout, so files under other names (not `as_published`) are not credited as this one.
    """
    country = COUNTRIES.get(code, code)
    if not as_published:
        return f"{country}, from files of an unconfirmed edition, in the layout of {CREDIT}."
    return f"{country}: demand and capacity factors modelled for 2030 under past weather, taken from {CREDIT}."
