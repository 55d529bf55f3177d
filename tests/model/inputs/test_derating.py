import tomllib

import pytest

from ldes_dash.persistence.request import Request, read_query
from ldes_model import InputError, Scenario
from ldes_model.inputs.derating import PUBLISHED_TABLES
from ldes_model.inputs.scenario_file import scenario_toml
from ldes_model.inputs.synthetic import SYNTHETIC

# Links name these, so they can never change.
AS_PUBLISHED = {
    "gb-t4-2027": "0.5:0.0387,1:0.0774,2:0.1539,3:0.2304,4:0.3078,5:0.3843,6:0.458,7:0.5308,8:0.6036,8.5:0.6386,9:0.9437",
    "gb-t4-2030": "0.5:0.0558,1:0.1115,2:0.2231,3:0.3346,4:0.4461,5:0.5592,6:0.6692,7:0.7822,8:0.9075,8.5:0.9075,9:0.9075",
    "pjm-2027": "4:0.58,6:0.67,8:0.7,10:0.78",
    "nyiso-2025": "2:0.7432,4:0.7891,6:0.8724,8:0.9677",
}


@pytest.mark.parametrize("name", PUBLISHED_TABLES)
def test_a_name_stands_for_its_pairs_and_is_written_back(name):
    named = Request(SYNTHETIC, Scenario(accreditation="table", derating=f" {name.upper()} "))
    typed = Request(SYNTHETIC, Scenario(accreditation="table", derating=AS_PUBLISHED[name]))
    assert named.stage_keys == typed.stage_keys
    assert read_query(typed.query())["derating"] == name
    assert tomllib.loads(scenario_toml(typed.scenario, "synthetic"))["derating"] == name


def test_an_unknown_name_lists_the_known():
    with pytest.raises(InputError, match=r"one of gb-t4-2027, .*or pairs of hours:credit.*not 'ercot'"):
        Scenario(derating="ercot")
