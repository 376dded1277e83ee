"""Reads scenarios, as far as the reference values need them. docs/scenarios.md describes the format.

SymPy runs a formula as Python code, so read only files that you trust.
"""

import tomllib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import sympy

from elasticity import ExactSolution, Field, Material

Table = dict[str, Any]

FOLDER = Path(__file__).resolve().parent
PRESETS = FOLDER.parent.parent / "presets"
FUNCTIONS = {"max": sympy.Max, "step": sympy.Heaviside, "hypot": lambda x, y: sympy.sqrt(x**2 + y**2)}


def read_toml(path: Path) -> Table:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@dataclass(frozen=True)
class Scenario:
    tables: Table

    @staticmethod
    def parse(text: str) -> "Scenario":
        return Scenario(tomllib.loads(text))

    @staticmethod
    def preset(name: str) -> "Scenario":
        return Scenario(read_toml(PRESETS / f"{name}.toml"))

    def with_lattice(self, **settings: float | str) -> "Scenario":
        return replace(self, tables=self.tables | {"lattice": self.table("lattice") | settings})

    def table(self, name: str) -> Table:
        """A table that is left out counts as empty."""
        return dict(self.tables.get(name, {}))

    @property
    def material(self) -> Material:
        return Material(**self.table("material"))

    @property
    def resolution(self) -> int:
        return int(self.table("lattice")["resolution"])

    @property
    def e_tilde(self) -> float:
        return float(self.table("lattice").get("e_tilde", 0.15))

    def formula(self, text: str | float) -> sympy.Expr:
        return sympy.sympify(str(text), locals=FUNCTIONS | {"nu": self.material.nu})

    def field(self, table: Table, *keys: str) -> Field:
        """A component that is left out is zero."""
        return Field(self.formula(table.get(key, 0)) for key in keys)

    @cached_property
    def exact(self) -> ExactSolution:
        table = self.tables["exact"]
        return ExactSolution(self.material, self.formula(table["ux"]), self.formula(table["uy"]))
