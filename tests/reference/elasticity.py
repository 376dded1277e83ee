"""Linear elasticity in the plane: materials, fields given by formulas, exact solutions, and errors.

A displacement has the components (ux, uy), a stress (σxx, σyy, σxy), and a strain (εxx, εyy, γ) with γ = 2 εxy.
In an array of values, the first index is the component.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import sympy
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int_]
Mask = NDArray[np.bool_]

X, Y, T = sympy.symbols("x y t")


@dataclass(frozen=True)
class Material:
    nu: float
    young: float = 1.0
    density: float = 1.0
    thickness: float = 1.0
    plane: str = "stress"
    expansion: float = 0.0

    def in_plane_stress(self) -> "Material":
        """The material that behaves in plane stress as this one does in its own state."""
        if self.plane == "stress":
            return self
        nu = self.nu / (1 - self.nu)
        young = self.young / (1 - self.nu**2)
        return Material(nu, young, self.density, self.thickness, expansion=(1 + self.nu) * self.expansion)

    @property
    def shear_modulus(self) -> float:
        return self.young / (2 * (1 + self.nu))

    @property
    def bulk_modulus(self) -> float:
        """In two dimensions."""
        sheet = self.in_plane_stress()
        return sheet.young / (2 * (1 - sheet.nu))

    @property
    def stiffness(self) -> Array:
        """Hooke's law: the matrix that turns a strain into a stress."""
        bulk = self.bulk_modulus
        shear = self.shear_modulus
        return np.array([[bulk + shear, bulk - shear, 0], [bulk - shear, bulk + shear, 0], [0, 0, shear]])

    def von_mises(self, stress: Array, temperature: Array) -> Array:
        sxx, syy, sxy = stress
        szz = self.nu * (sxx + syy) - self.young * self.expansion * temperature if self.plane == "strain" else 0
        differences = (sxx - syy) ** 2 + (syy - szz) ** 2 + (szz - sxx) ** 2
        return np.asarray(np.sqrt(differences / 2 + 3 * sxy**2))


class Field:
    """A vector of formulas in x, y and t."""

    def __init__(self, formulas: Iterable[sympy.Expr]) -> None:
        self.formulas = list(formulas)
        self._evaluate = sympy.lambdify((X, Y, T), self.formulas, "numpy", cse=True)

    def at(self, points: Array, time: float = 0.0) -> Array:
        x, y = points
        # A constant formula gives a single number, however many points there are.
        return np.array([np.broadcast_to(value, np.shape(x)) for value in self._evaluate(x, y, time)], float)

    def derivative(self, *variables: sympy.Symbol) -> "Field":
        return Field(formula.diff(*variables) for formula in self.formulas)


def at_each_node(matrix: Array, field: Array) -> Array:
    """Multiplies the vector at each node by the same matrix."""
    return np.tensordot(matrix, field, axes=1)


class Errors(NamedTuple):
    u_l2: float
    u_linf: float
    stress_l2: float
    stress_linf: float


def root_mean_square(vectors: Array) -> float:
    squared_lengths = np.sum(vectors**2, axis=0)
    return float(np.sqrt(squared_lengths.mean()))


def relative_errors(u: Array, stress: Array, exact_u: Array, exact_stress: Array) -> Errors:
    """Each error is divided by the root mean square of the exact field."""
    size_of_u = root_mean_square(exact_u)
    size_of_stress = root_mean_square(exact_stress)
    return Errors(
        u_l2=root_mean_square(u - exact_u) / size_of_u,
        u_linf=np.abs(u - exact_u).max() / size_of_u,
        stress_l2=root_mean_square(stress - exact_stress) / size_of_stress,
        stress_linf=np.abs(stress - exact_stress).max() / size_of_stress,
    )


class ExactSolution:
    """A chosen displacement, with its stress and the body force that makes it a solution."""

    def __init__(self, material: Material, ux: sympy.Expr, uy: sympy.Expr) -> None:
        strain = [ux.diff(X), uy.diff(Y), ux.diff(Y) + uy.diff(X)]
        sxx, syy, sxy = sympy.Matrix(material.stiffness) * sympy.Matrix(strain)
        force_x = material.density * ux.diff(T, 2) - sxx.diff(X) - sxy.diff(Y)
        force_y = material.density * uy.diff(T, 2) - sxy.diff(X) - syy.diff(Y)
        self.displacement = Field([ux, uy])
        self.strain = Field(strain)
        self.stress = Field([sxx, syy, sxy])
        self.body_force = Field([force_x, force_y])
