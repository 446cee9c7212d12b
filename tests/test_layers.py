import ast
import subprocess
import sys
from pathlib import Path

import galerkin_edu

STAGES = """errors limits display syntax equations forms problems gallery algebra meshes quadrature spaces assembly
solutions systems methods solvers fitting studies exercises grading widgets cli __main__"""


def test_imports_run_one_way():
    stages, root = STAGES.split(), Path(galerkin_edu.__file__).parent
    for path in root.rglob("*.py"):
        parts = path.relative_to(root).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and parts[0] in stages:
                imported = (node.module or node.names[0].name).split(".")[0]
                assert stages.index(imported) <= stages.index(parts[0]), f"{path} imports {imported}"


def test_solving_loads_no_plotting_or_notebook_package():
    code = (
        "import sys, galerkin_edu as ge; repr(ge.solve(ge.gallery.problem('model')));"
        "print({'matplotlib', 'ipywidgets', 'IPython'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
