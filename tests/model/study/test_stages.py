import pytest
from pydantic import ConfigDict, TypeAdapter

from ldes_model import Scenario
from ldes_model.inputs.synthetic import SYNTHETIC
from ldes_model.results.inputs import Settings
from ldes_model.results.notes import WithNotes
from ldes_model.results.result import Result
from ldes_model.study import stages
from ldes_model.study.assemble import assemble
from ldes_model.study.goals import stages_of
from ldes_model.study.stage import Stage, UndeclaredRead
from tests.helpers import SMALL, small_study, study_of


@pytest.mark.parametrize(
    ("goal", "labels"),
    [
        ("study", "eom_voll eom_pc_opt_mix credits curves e_cm eom_pc"),
        ("e_cm", "eom_voll eom_pc_opt_mix credits curves e_cm"),
        ("eom_pc", "eom_voll eom_pc"),
        ("check:4.0:a:b", "eom_voll check:4.0:a:b"),
    ],
)
def test_the_order_follows_from_what_each_stage_reads(goal, labels):
    assert [stage.label for stage in stages_of(goal, Scenario())] == labels.split()


@pytest.mark.parametrize(
    ("compute", "named"),
    [
        (lambda context: context.scenario.credit_scale, "credit_scale"),
        (lambda context: context.scenario.reference_generator, "generators"),
        (lambda context: context.value(stages.baseline), "baseline"),
    ],
)
def test_a_stage_cannot_read_what_it_did_not_declare(compute, named):
    with pytest.raises(UndeclaredRead, match=named):
        small_study().value(Stage("new", compute, "Trying", version=1, settings=("ei",)))


def test_one_declaration_gives_a_stage_its_goal_progress_cache_and_place_in_the_result(monkeypatch, workspace):
    monkeypatch.setitem(stages.STAGES, "wind_per_gram", None)  # so that it is removed again

    @stages.stage("Dividing", version=1, reads=(stages.eom_voll,))
    def wind_per_gram(context) -> WithNotes:
        wind_mw = context.value(stages.eom_voll)["run"]["capacity_mw"]["wind"]
        return {"wind_per_gram": wind_mw / context.scenario.ei, "notes": ["Divided."]}

    heard = []
    request = workspace.request(SMALL | {"ei": 2}, goal="wind_per_gram")
    workspace.compute(request, lambda stage, _: heard.append(stage))
    result = workspace.result(request)
    assert list(dict.fromkeys(heard)) == ["intervals", "baseline", "eom_voll", "wind_per_gram"]
    assert result["wind_per_gram"] == result["runs"]["eom_voll"]["capacity_mw"]["wind"] / 2
    assert "Divided." in result["notes"]
    assert wind_per_gram in stages_of("study", Scenario())


def test_a_cached_study_solves_only_what_moved(workspace):
    seen = []
    study_of(Scenario(**SMALL), cache=workspace.results).run()
    moved = study_of(Scenario(**SMALL, credit_scale=0.8), cache=workspace.results, progress=lambda s, _: seen.append(s))
    assert moved.run() == study_of(Scenario(**SMALL, credit_scale=0.8)).run()
    assert set(seen) == {"e_cm"}


@pytest.mark.integration
def test_a_result_has_exactly_its_declared_shape():
    study = small_study(reaccredit=1, segments=0, risk_aversion=0.1, contract="cap_and_floor", look_ahead_hours=24)
    summaries = study.run() | study.run("stress") | study.run("voll_search") | study.run("check:4.0:ldes")
    summaries |= study.run("look_aheads") | study.run("foresight_shortage")
    summaries |= study.run("adequacy_best_mix") | study.run("lole_e_cm")
    result = assemble(study.scenario, SYNTHETIC, summaries)
    assert result["reaccreditation"] and result["stress"]["events"]
    (checked,) = TypeAdapter(list[Result], config=ConfigDict(strict=True)).validate_python([result])
    assert checked | {"settings": None} == result | {"settings": None}  # the check drops what is not declared
    assert Settings.__annotations__.keys() <= Scenario.model_fields.keys()
