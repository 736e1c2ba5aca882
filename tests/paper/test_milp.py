import highspy
import pytest
from support import enumerate_best, optimum, random_line

import blockshop
from blockshop import InputError, Instance
from blockshop.model.objective import Objective
from blockshop.solvers.names import MODELS
from blockshop.solvers.paper.milp_model import Model, write_model

every_model = pytest.mark.parametrize("model", MODELS)


def solved(highs):
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


@every_model
def test_the_model_holds_every_feature_of_a_line(model):
    for seed in range(80):
        instance = random_line(seed, jobs=(1, 4), features=True)
        best, order = enumerate_best(instance)
        if best > 10**6:
            continue
        built = Model(instance, model, Objective())
        highs = built.highs()
        assert solved(highs) == pytest.approx(best, abs=0.1), seed
        # The warm start is feasible: fixed to it, the model still has its optimum.
        point = built.point(order)
        assert tuple(built.order(point)) == order
        highs.changeColsBounds(len(point), list(range(len(point))), point, point)
        assert solved(highs) == best, seed


@every_model
@pytest.mark.parametrize("name", ["model.lp", "model.mps", "Modèle.LP"])
def test_a_written_model_has_the_optimum_in_the_inputs_unit(tmp_path, model, name):
    processing = [[1.5, 2.5, 1], [3, 0.5, 2], [2, 2, 4.5], [0.5, 1, 1]]
    setups = [[0.5, 1, 2, 0], [1, 0, 1.5, 2], [2.5, 1, 1, 0.5], [1, 1, 3, 2]]
    instance = Instance(
        processing, setups, jobs=["a b", "c:d", "e\n", "+"], release=[0, 2, 0, 1], buffers=[0, 1]
    )
    write_model(instance, tmp_path / name, model)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    path = (tmp_path / name).rename(tmp_path / name.lower())
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.readModel(str(path))
    assert solved(highs) == pytest.approx(optimum(instance))
    assert {"x_4_1", "y_1_2_2", "R_1_1", "C_4_3"} <= set(highs.getLp().col_names_)
    assert {"place_1", "ready_2_3", "block_2_2"} <= set(highs.getLp().row_names_)


@pytest.mark.parametrize(
    ("name", "model", "cause"),
    [
        ("a.txt", "flow", r"\.lp or \.mps"),
        ("a.lp", "flo", "did you mean"),
        ("no/a.lp", "flow", "does not exist"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, name, model, cause):
    with pytest.raises(InputError, match=cause):
        write_model(blockshop.generate(3, 2), tmp_path / name, model)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("instance", "limits", "cause"),
    [
        (blockshop.generate(500, 20, setups=None), {}, "nonzeros"),
        (blockshop.generate(50, 10), {"memory_limit": "200MB"}, "memory limit"),
        (Instance([[10**9, 1], [2, 10**9 + 1]]), {}, "tolerances"),
        (blockshop.generate(25, 20, setups=None).replace(buffers=20), {}, "buffer places"),
    ],
)
def test_what_it_cannot_take_is_refused_naming_auto(instance, limits, cause):
    with pytest.raises(InputError, match=f"{cause}.*auto"):
        blockshop.solve(instance, method="milp", **limits)


def test_large_times_with_a_common_factor_are_taken_and_nothing_is_printed(capfd):
    instance = Instance(blockshop.generate(4, 3).processing * 10**9)
    result = blockshop.solve(instance, method="milp")
    assert (result.status, result.makespan) == ("optimal", optimum(instance))
    assert capfd.readouterr() == ("", "")
