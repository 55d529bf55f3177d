"""The terms of a cap-and-floor contract on the revenue of a storage technology."""

from typing import Annotated

from ldes_model.errors import InputError
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.settings import Bound, Choice, Number, plain, quoted
from ldes_model.inputs.technologies import MAX_MW, Storage

BASES = (("return", "Return on capital"), ("share", "Share of yearly cost"))
TAKE_UPS = (("imposed", "Imposed"), ("voluntary", "Voluntary"))
ROUNDING = 1e-12


class Contract(Declared):
    """A revenue floor and cap, and their settlement. The defaults are an illustration, not Great Britain's terms."""

    basis: Annotated[
        str, Choice("Set as", "Whether the floor and cap are returns on capital or shares of cost.", BASES)
    ] = "return"
    floor_return: Annotated[float, Number("Floor", "Net revenue is topped up to this.", 0, 50, "% return")] = 4.0
    cap_return: Annotated[
        float, Number("Revenue cap", "Net revenue above this is shared with consumers.", 0, 50, "% return")
    ] = 10.0
    floor_share: Annotated[float, Number("Floor", "Net revenue is topped up to this.", 0, 1000, "% of cost")] = 80.0
    cap_share: Annotated[
        float, Number("Revenue cap", "Net revenue above this is shared with consumers.", 0, 1000, "% of cost")
    ] = 125.0
    kept: Annotated[
        float,
        Number(
            "Excess kept",
            "The owner's share of what passes the revenue cap. The rest goes to consumers.",
            0,
            100,
            "%",
        ),
    ] = 30.0
    settle_years: Annotated[
        int, Number("Settled over", "The length of each settlement period.", 1, 500, "years", whole=True)
    ] = 1
    take_up: Annotated[
        str, Choice("Take-up", "Whether investors must hold the contract, or sign only if they gain by it.", TAKE_UPS)
    ] = "imposed"
    contract_mw: Annotated[
        float | None, Bound("Volume on offer", "The most capacity that may hold the contract.", 0, MAX_MW, "MW")
    ] = None
    contract_wacc: Annotated[
        float | None,
        Bound(
            "Contract WACC",
            "Your assumption for contracted capacity's cost of capital, as a fraction. With none, it is the technology's own.",
            0,
            0.5,
        ),
    ] = None

    def _check(self) -> None:
        cap_name = f"cap_{self.basis}"
        if getattr(self, self.floor_name) > getattr(self, cap_name):
            raise InputError(f"The floor ({self.floor_name}) must not be above the revenue cap ({cap_name}).")

    @property
    def floor_name(self) -> str:
        """The name of the setting that holds the floor, under the chosen basis."""
        return f"floor_{self.basis}"

    def floor_and_cap(self, storage: Storage, power_mw: float, energy_mwh: float) -> tuple[float, float]:
        """Return the floor and the cap on revenue net of variable costs, in $ a year, for storage of this size.

        A floor or cap set as a return is the fixed O&M plus the capex, annualised at that return in place of the WACC.
        """

        def cost(financed: Storage) -> float:
            return financed.cost_per_mw * power_mw + financed.cost_per_mwh * energy_mwh

        if self.basis == "share":
            return cost(storage) * self.floor_share / 100, cost(storage) * self.cap_share / 100
        at_floor = storage.model_copy(update={"wacc": self.floor_return / 100})
        at_cap = storage.model_copy(update={"wacc": self.cap_return / 100})
        return cost(at_floor), cost(at_cap)

    def financed(self, storage: Storage) -> Storage:
        """Return the storage at the cost of capital of contracted capacity."""
        return storage if self.contract_wacc is None else storage.model_copy(update={"wacc": self.contract_wacc})

    def cannot_lose(self, storage: Storage) -> bool:
        """Return whether the floor covers the whole cost of contracted storage."""
        floor, _ = self.floor_and_cap(storage, 1, 1)
        financed = self.financed(storage)
        return floor >= (financed.cost_per_mw + financed.cost_per_mwh) * (1 - ROUNDING)

    def require_bounded_entry(self, storage: Storage) -> None:
        """Raise InputError if storage could never lose money and has no limit, since it would be built without end."""
        if storage.max_mw is not None or self.contract_mw is not None or not self.cannot_lose(storage):
            return
        full_cost = f"its WACC, {plain(round(100 * self.financed(storage).wacc, 6))}%"
        if self.basis == "share":
            full_cost = "100% of its cost" if self.contract_wacc is None else "its whole cost under the contract"
        raise InputError(
            f"The floor ({self.floor_name}) is at or above {full_cost}, so {quoted(storage.name)} could never lose and "
            "would be built without limit. Lower the floor, or limit the volume on offer (contract_mw)."
        )
