"""The address, file names and countries of the PECD archive, and the credit that its licence requires."""

from ldes_model.errors import InputError
from ldes_model.inputs.settings import quoted

RECORD = "7224854"
DOI = f"10.5281/zenodo.{RECORD}"
ADDRESS = f"https://doi.org/{DOI}"
LISTING_URL = f"https://zenodo.org/api/records/{RECORD}"
DOWNLOAD_MB = 350
FILES = {
    "demand": "PECD-country-demand_national_estimates-2030.parquet",
    "onshore": "PECD-2021.3-country-Onshore-2030.parquet",
    "offshore": "PECD-2021.3-country-Offshore-2030.parquet",
    "solar": "PECD-2021.3-country-LFSolarPV-2030.parquet",
}
# Second-hand: one user of the archive recorded these, and they have not been compared with the archive's own.
PINNED_MD5 = {
    FILES["demand"]: "1460a0b93e92e265c7208606c270f0ca",
    FILES["onshore"]: "7b1ecb37f4d38456c0c04f769e96ab54",
    FILES["offshore"]: "eb42d2ff92cbcaab5a5dd247f4589b71",
    FILES["solar"]: "ee09150e658a27e9456cef441f2b373b",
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
# Second-hand too, from public programs that read the files. Users are told of these, and never refused for them.
REPORTED_WITH_OFFSHORE = ("BE", "DE", "DK", "FI", "FR", "IE", "IT", "NL", "PT", "SE", "UK")
REPORTED_WITHOUT_ONSHORE = ("MT",)
DISPUTED_DEMAND = ("IT", "PT")


def file_url(name: str) -> str:
    """Return a file's direct address. It is reported to honour `Range`, as the one in Zenodo's API does not."""
    return f"https://zenodo.org/records/{RECORD}/files/{name}?download=1"


def api_file_url(record: int, name: str) -> str:
    """Return a file's address in Zenodo's API, for when the direct one is not found."""
    return f"https://zenodo.org/api/records/{record}/files/{name}/content"


def reported_gap(code: str) -> str:
    """Return what the archive may lack for a country, according to others: "demand", "wind", "offshore wind" or ""."""
    if code in DISPUTED_DEMAND:
        return "demand"
    if code in REPORTED_WITHOUT_ONSHORE:
        return "wind"
    return "" if code in REPORTED_WITH_OFFSHORE else "offshore wind"


def forewarning(code: str) -> str:
    """Return what a user should know about a country before the download, or "" if no gap is reported."""
    gap = reported_gap(code)
    if not gap:
        return ""
    if gap == "demand":
        return (
            f"Other users of this archive disagree on whether it has demand for {COUNTRIES[code]}. We have not "
            "checked. Without demand, no data set can be made."
        )
    return (
        f"Another user of this archive reports that it has no {gap} for {COUNTRIES[code]}. We have not checked. "
        f"If so, studies must leave {gap} out."
    )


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
