"""What holds the project together: the direction of imports, and docs that match the code."""

import ast

import pytest

from data.schema import TABLES
from tests.support import ROOT

FORBIDDEN = {
    "solver": {"data", "ui", "pages", "henhaul", "streamlit", "pandas", "plotly", "folium"},
    "data": {"ui", "pages", "henhaul", "streamlit", "plotly", "folium"},
    "ui": {"pages", "henhaul"},
}


@pytest.mark.parametrize("package", FORBIDDEN)
def test_imports_point_one_way(package):
    for path in (ROOT / package).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        whole = {alias.name.split(".")[0] for node in nodes if isinstance(node, ast.Import) for alias in node.names}
        parts = {node.module.split(".")[0] for node in nodes if isinstance(node, ast.ImportFrom)}
        assert not (whole | parts) & FORBIDDEN[package], path
        assert not whole & FORBIDDEN.keys(), f"{path}: the wheel's build rewrites only imports that begin with from"


def column_tables():
    lines = []
    for table in TABLES:
        lines += [
            f"### {table.title}{'' if table.needed else ' (optional)'}",
            "",
            "| Name | Meaning | If empty |",
            "| --- | --- | --- |",
        ]
        lines += [
            f"| `{name}` | {column.note} | {table.default_text(name)} |" for name, column in table.column.items()
        ] + [""]
    return "\n".join(lines)


def test_the_docs_list_the_schemas_columns():
    assert column_tables() in (ROOT / "docs" / "workbook.md").read_text(encoding="utf-8"), (
        f"Put this into docs/workbook.md:\n{column_tables()}"
    )
