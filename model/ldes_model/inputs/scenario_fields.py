"""The declaration of each of a scenario's settings: its label, help, range and default."""

from typing import Annotated

from pydantic import AfterValidator, Field

from ldes_model.inputs.contract import Contract
from ldes_model.inputs.declared import Declared
from ldes_model.inputs.derating import DeratingTable
from ldes_model.inputs.emission_limit import EmissionLimit, mark_zero
from ldes_model.inputs.presets import PAPER_PRESET, PRESETS
from ldes_model.inputs.settings import Choice, Number, NumberOrZero, Setting
from ldes_model.inputs.technologies import PAPER_GENERATORS, PAPER_STORAGE, Generator, Storage
from ldes_model.inputs.weather import YEAR_SPAN

ENGINES = (
    ("auto", "Automatic"),
    ("chain", "Chain"),
    ("clarabel", "cvxpy + Clarabel"),
    ("piqp", "cvxpy + PIQP"),
    ("highs", "cvxpy + HiGHS (no flexible demand)"),
)
ACCREDITATIONS = (
    ("eue", "Marginal unserved energy"),
    ("missing_money", "Missing money"),
    ("table", "De-rating table"),
    ("adequacy", "Adequacy study"),
)
ADEQUACY_FLEETS = (
    ("best_mix", "The optimal mix"),
    ("e_cm", "The capacity market's mix"),
    ("installed", "As installed"),
)
PEAK_BASES = (("highest", "Highest hour of all years"), ("mean_annual", "Mean of the yearly peaks"))
CONTRACTS = (("none", "None"), ("cap_and_floor", "Cap and floor"))
CONTRACT_SETTINGS = Contract.settings()
DEFAULT_CONTRACT = Contract()
CREDIT_METHODS = (("fast", "Fast, from two dispatches"), ("literal", "Algorithm 1, literally (minutes)"))
# Illustrates a de-rating rule that allows only for short shortages. No regulator published it.
EXAMPLE_DERATING = ((1.0, 0.11), (2.0, 0.22), (4.0, 0.44), (8.0, 0.85), (12.0, 0.95))
PRESET = Choice(
    "Preset",
    "The system to start from. It sets the defaults of all other settings.",
    tuple((name, preset.label) for name, preset in PRESETS.items()),
)


class ScenarioFields(Declared):
    """The fields of a `Scenario`, which adds the rules that span several of them."""

    preset: Annotated[str, PRESET] = PAPER_PRESET
    ei: Annotated[
        float,
        EmissionLimit("Emission limit", "Average CO₂ allowed per kWh of demand.", 0.1, 1000, "g/kWh"),
        AfterValidator(mark_zero),
    ] = 1.0
    price_cap: Annotated[
        float, Number("Price cap", "The highest energy price allowed.", 500, 50_000, "$/MWh", high_name="VOLL")
    ] = 7549.0
    voll: Annotated[
        float, Number("Value of lost load", "VOLL: what a MWh of power cut costs consumers.", 5_000, 50_000, "$/MWh")
    ] = 20300.0
    credit_scale: Annotated[
        float, Number("Credit scaling", "Multiplies the capacity credit of all storage.", 0.5, 1.5)
    ] = 1.0
    steps: Annotated[
        int,
        Number(
            "Intervals a year",
            "Hours are clustered into this many; 8,760 or more keeps every hour.",
            2,
            1_000_000,
            whole=True,
        ),
    ] = 3600
    years: Annotated[str, YEAR_SPAN] = ""
    engine: Annotated[
        str, Choice("Engine", "The solver. Automatic uses chain, then cvxpy if chain fails.", ENGINES)
    ] = "auto"
    peak_mw: Annotated[
        float, Number("Peak demand", "Demand is scaled so that its peak is this.", 1, 10_000_000, "MW")
    ] = 100.0
    peak_basis: Annotated[
        str,
        Choice(
            "Peak basis",
            "Which peak is meant. Under the highest hour, adding weather years lowers all demand.",
            PEAK_BASES,
        ),
    ] = "highest"
    flexible_mw: Annotated[
        float, Number("Flexible demand", "Extra demand that falls as the price rises.", 0, 10_000_000, "MW")
    ] = 2.0
    reference: Annotated[
        str,
        Setting(
            "Reference generator",
            "Sets capacity credits and net CONE. It must have no weather series and no maximum capacity.",
        ),
    ] = "ccgt"
    accreditation: Annotated[
        str, Choice("Accreditation", "How capacity credits are set. The default is a marginal ELCC.", ACCREDITATIONS)
    ] = "eue"
    derating: Annotated[
        tuple[tuple[float, float], ...],
        DeratingTable("De-rating table", "A published table's name, or hours:credit pairs. The default is an example."),
    ] = EXAMPLE_DERATING
    credit_method: Annotated[
        str, Choice("Credit method", "Both measure the EUE reduction from a marginal unit.", CREDIT_METHODS)
    ] = "fast"
    credit_step: Annotated[
        float,
        Number(
            "Step of Algorithm 1",
            "The capacity added to measure a credit. The paper's is 0.01.",
            0.0001,
            1,
            "% of peak",
        ),
    ] = 0.001
    segments: Annotated[
        int,
        Number(
            "Segments of the fit",
            "Linear segments in a storage credit curve; 0 for one per duration.",
            0,
            8,
            whole=True,
        ),
    ] = 4
    reaccredit: Annotated[
        int,
        Number(
            "Re-accreditation rounds",
            "Recompute credits on the market's own mix, up to this many times; 0 for none.",
            0,
            20,
            whole=True,
        ),
    ] = 0
    demand_ceiling: Annotated[
        float, Number("Auction price ceiling", "The highest price on the capacity demand curve.", 1, 5, "× net CONE")
    ] = 1.5
    demand_low: Annotated[
        float,
        Number("Auction's low anchor", "Up to this capacity, the auction pays its ceiling.", 0.5, 0.999, "× target"),
    ] = 0.965
    demand_high: Annotated[
        float,
        Number("Auction's high anchor", "Beyond this capacity, the auction pays nothing.", 1.001, 1.5, "× target"),
    ] = 1.035
    target_scale: Annotated[
        float,
        Number(
            "Capacity to buy",
            "The auction's target, as a multiple of the optimal mix's accredited capacity or of the capacity requirement.",
            0.5,
            1.5,
            "×",
        ),
    ] = 1.0
    reliability_standard: Annotated[
        float,
        Number(
            "Reliability standard",
            "The loss-of-load expectation (LOLE) to which the adequacy study is calibrated.",
            0.1,
            100,
            "hours a year",
        ),
    ] = 3.0
    adequacy_fleet: Annotated[
        str,
        Choice(
            "Fleet to study",
            "For the adequacy study. As installed needs no solve: it is all existing plant, and the minimum of the rest.",
            ADEQUACY_FLEETS,
        ),
    ] = "best_mix"
    adequacy_samples: Annotated[
        int,
        Number(
            "Sample years",
            "For the adequacy study, rounded up to whole passes through the weather.",
            1,
            1_000_000,
            whole=True,
        ),
    ] = 10_000
    outage_seed: Annotated[
        int,
        Number(
            "Outage seed",
            "Picks the sampled forced outages, in the market's runs and in the adequacy study.",
            0,
            2**32 - 1,
            whole=True,
        ),
    ] = 0
    outage_draws: Annotated[
        int,
        Number(
            "Outage draws",
            "How many times the market's runs take each weather year, with new forced outages.",
            1,
            100,
            whole=True,
        ),
    ] = 1
    follow_store: Annotated[
        str,
        Setting(
            "Selected storage",
            "The storage technology that the charts show, and that a contract applies to. Empty for LDES.",
        ),
    ] = ""
    risk_aversion: Annotated[
        float,
        Number(
            "Risk aversion", "The weight that investors put on their own worst years (CVaR); 0 is risk-neutral.", 0, 1
        ),
    ] = 0.0
    risk_tail: Annotated[
        float, Number("Worst years", "The share of years that counts as bad: the tail of the CVaR.", 1, 100, "%")
    ] = 20.0
    risk_years: Annotated[
        int,
        Number(
            "Investor's horizon",
            "Investors weigh their mean revenue over this many weather years. At 1, one year stands for a whole life.",
            1,
            100,
            "years",
            whole=True,
        ),
    ] = 1
    contract: Annotated[str, Choice("Contract", "For the selected storage. It changes what is built.", CONTRACTS)] = (
        "none"
    )
    basis: Annotated[str, CONTRACT_SETTINGS["basis"]] = DEFAULT_CONTRACT.basis
    floor_return: Annotated[float, CONTRACT_SETTINGS["floor_return"]] = DEFAULT_CONTRACT.floor_return
    cap_return: Annotated[float, CONTRACT_SETTINGS["cap_return"]] = DEFAULT_CONTRACT.cap_return
    floor_share: Annotated[float, CONTRACT_SETTINGS["floor_share"]] = DEFAULT_CONTRACT.floor_share
    cap_share: Annotated[float, CONTRACT_SETTINGS["cap_share"]] = DEFAULT_CONTRACT.cap_share
    kept: Annotated[float, CONTRACT_SETTINGS["kept"]] = DEFAULT_CONTRACT.kept
    settle_years: Annotated[int, CONTRACT_SETTINGS["settle_years"]] = DEFAULT_CONTRACT.settle_years
    take_up: Annotated[str, CONTRACT_SETTINGS["take_up"]] = DEFAULT_CONTRACT.take_up
    contract_mw: Annotated[float | None, CONTRACT_SETTINGS["contract_mw"]] = DEFAULT_CONTRACT.contract_mw
    contract_wacc: Annotated[float | None, CONTRACT_SETTINGS["contract_wacc"]] = DEFAULT_CONTRACT.contract_wacc
    look_ahead_hours: Annotated[
        int,
        NumberOrZero(
            "Look-ahead",
            "How far ahead operators see, on a rolling horizon; 168 is a week.",
            24,
            1440,
            "hours",
            whole=True,
        ),
    ] = 0
    generators: Annotated[
        tuple[Generator, ...],
        Field(
            description="The generators, each a `Generator` or a dict of its fields. The default is ccgt, solar and wind."
        ),
    ] = PAPER_GENERATORS
    stores: Annotated[
        tuple[Storage, ...],
        Field(
            description="The storage technologies, each a `Storage` or a dict of its fields. The default is battery and ldes."
        ),
    ] = PAPER_STORAGE
