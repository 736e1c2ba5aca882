"""The LaTeX tables of a study compile, with no package."""

import re
import shutil
import subprocess

import pytest

import blockshop
import blockshop.study

pytestmark = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not on the PATH")


def compile_tables(study, folder):
    """Sets the tables, and returns their names and what pdflatex printed."""
    tables = [path for path in study.files if path.suffix == ".tex"]
    body = "".join(f"\\input{{{path.name}}}\\clearpage\n" for path in tables)
    (folder / "all.tex").write_text(
        f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "all.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace", timeout=120)
    assert done.returncode == 0, done.stdout[-1500:]
    assert int(re.search(r"all\.pdf \((\d+) pages", done.stdout)[1]) >= len(tables)
    return {path.stem for path in tables}, done.stdout


def test_the_papers_tables(tmp_path):
    line = blockshop.generate(4, 2)
    study = blockshop.study.run([line], preset=["paper", "savings", "auto"], output=tmp_path, workers=1)
    names, printed = compile_tables(study, tmp_path)
    assert {"table1", "table2", "table3", "savings", "auto"} <= names and "Overfull" not in printed
    continued = (tmp_path / "table1.tex").read_text()
    assert [continued.count(f"{{bnb:tn{k}}}") for k in (1, 2, 3, 4)] == [1] * 4


@pytest.mark.parametrize(
    "name",
    [r"[a] 5% & $x_1^2$ #{~} \end{table} <|> *", "Crème brûlée, Łódź, Wałęsa, «Þór», 生产线 Линия α 🙂"],
)
def test_any_name_of_an_instance(tmp_path, name):
    line = blockshop.generate(4, 2).replace(name=name)
    study = blockshop.study.run([line], ["neh"], output=tmp_path, workers=1)
    assert "runs" in compile_tables(study, tmp_path)[0]
