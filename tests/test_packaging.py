"""What is declared matches what is used."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from ruamel.yaml import YAML

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]


def normal(requirement):
    return re.sub(r"[._]", "-", re.match(r"[\w.-]+", requirement)[0].lower())


def test_the_conda_environment_takes_everything_from_pyproject():
    environment = YAML(typ="safe").load(ROOT / "environment.yml")
    python = f"python{PROJECT['requires-python']},<3.15"
    assert environment["dependencies"] == [python, "pip", {"pip": ["-e .[test]"]}]
    assert "test" in PROJECT["optional-dependencies"]


def test_every_import_is_a_declared_dependency():
    imported = set()
    for path in (ROOT / "wfdash").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.split(".")[0])
    declared = {normal(each) for each in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["dask"]}
    declared.add("llvmlite")  # Numba pins it
    providers = packages_distributions()
    outside = imported - sys.stdlib_module_names - {"wfdash"}
    assert {name for name in outside if not declared & set(map(normal, providers.get(name, [name])))} == set()
