"""What HiGHS and its process can get wrong never becomes a result."""

import pickle
import subprocess
import sys
import tomllib

import highspy
import pytest
from packaging.requirements import Requirement
from support import ROOT, optimum

import blockshop
from blockshop import InputError
from blockshop.model.objective import Objective
from blockshop.solvers.paper.milp_worker import Request
from blockshop.solvers.solve import CONTRADICTED, ContradictionWarning

LINE = blockshop.generate(4, 3, seed=1)


@pytest.fixture
def in_the_child(tmp_path, monkeypatch):
    """Has the solver's process run this code as it starts."""
    monkeypatch.syspath_prepend(tmp_path)
    return lambda code: (tmp_path / "sitecustomize.py").write_text(f"import highspy, os\n{code}\n")


@pytest.mark.parametrize("status", ["kSolveError", "kUnknown", "kInfeasible"])
def test_a_failure_status_is_an_error_though_bounds_came_before(in_the_child, status):
    in_the_child(f"highspy.Highs.getModelStatus = lambda self: highspy.HighsModelStatus.{status}")
    with pytest.raises(InputError, match=f"HiGHS failed.*{status}.*auto"):
        blockshop.solve(LINE, method="milp")


def test_a_bound_above_a_known_order_leaves_an_order_and_no_proof(in_the_child, monkeypatch):
    monkeypatch.setattr("blockshop.solvers.solve._WORK_WITHOUT_BOUNDS", 0.01)
    in_the_child(
        "from types import SimpleNamespace\n"
        "highspy.Highs.getInfo = lambda self: SimpleNamespace(mip_node_count=0, mip_dual_bound=1e5)"
    )
    with pytest.warns(ContradictionWarning):
        result = blockshop.solve(LINE, method="milp")
    assert (result.status, result.remarks) == ("feasible", (CONTRADICTED,))
    assert result.lower_bound < result.makespan == optimum(LINE)


def test_a_crash_is_an_error(in_the_child):
    in_the_child("highspy.Highs.run = lambda self: os._exit(7)")
    with pytest.raises(InputError, match=r"HiGHS failed.*status 7"):
        blockshop.solve(LINE, method="milp")


def test_highs_out_of_memory_is_that_limit(in_the_child):
    in_the_child(
        "highspy.Highs.run = lambda self: None\n"
        "highspy.Highs.getModelStatus = lambda self: highspy.HighsModelStatus.kMemoryLimit"
    )
    assert blockshop.solve(LINE, method="milp").status == "memory_limit"


def test_the_child_leaves_standard_input_free_and_ends_with_its_parent():
    """On Windows, a pending read of standard input hangs the import of a library that looks at it."""
    script = """
import os, time
from blockshop.solvers.paper import milp_worker
def optimise(request, send):
    send("input is free", os.path.sameopenfile(0, os.open(os.devnull, os.O_RDONLY)))
    time.sleep(100)
milp_worker.optimise = optimise
milp_worker.main()
"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        pickle.dump(Request(LINE, "flow", Objective(), (0, 1, 2, 3), 1, 0), child.stdin)
        child.stdin.flush()
        said = child.stdout.readline()
        child.stdin.close()
        assert (said.strip(), child.wait(30)) == (b'["input is free", true]', 1)


def test_no_highs_with_the_faulty_presolve_is_allowed():
    needs = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    assert "1.14.0" not in next(need for need in needs if need.name == "highspy").specifier
    # HiGHS 1.14 calls 15 optimal here.
    highs = highspy.Highs()
    highs.silent()
    x, z = highs.addVariable(ub=10), highs.addIntegral(ub=10)
    highs.addConstr(x + z >= 4.5)
    highs.minimize(2 * x + 3 * z)
    assert highs.getInfo().objective_function_value == pytest.approx(9, abs=0.01)
