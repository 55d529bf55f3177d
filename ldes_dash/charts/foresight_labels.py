"""What the foresight cards share: the stages that they need, their labels and colours, and their caveats."""

from collections.abc import Mapping

from ldes_model.results.foresight import ForesightKind
from ldes_model.results.result import Result
from ldes_model.wording import counted

FORESIGHT_STAGES = ("eom_voll", "e_cm", "foresight_eom_voll", "foresight_e_cm")
COLOURS: Mapping[ForesightKind, str] = {"limited": "#1b7c8c", "perfect": "#8b97a6"}
FORESIGHT_CAVEATS = (
    "The mix is not rebuilt for such operators. Their forecast is exact within its window. "
    "A better policy than ours would lose less."
)


def looks_ahead(result: Result) -> bool:
    """Return whether the scenario has a look-ahead, and so has runs with limited foresight."""
    return result["settings"]["look_ahead_hours"] > 0


def look_ahead_text(hours: int) -> str:
    """Format a look-ahead in days if it is a whole number of them, and otherwise in hours."""
    return counted(hours, "hour") if hours % 24 else counted(hours // 24, "day")


def foresight_names(result: Result) -> Mapping[ForesightKind, str]:
    """Return the labels of the runs with perfect and with limited foresight."""
    return {
        "perfect": "Perfect foresight",
        "limited": f"Seeing {look_ahead_text(result['settings']['look_ahead_hours'])} ahead",
    }
