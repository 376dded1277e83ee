"""Finite elements in scikit-fem. They share no numerical method with the lattice, so they check it from outside.

This file has what all elements share, and the bilinear squares of the paper's comparison.
"""

import numpy as np
import skfem
from scipy import sparse
from skfem.helpers import dot

from elasticity import Array, Field, Indices, Material, at_each_node, root_mean_square
from scenario import Scenario


def strain(u: skfem.DiscreteField) -> Array:
    return np.array([u.grad[0, 0], u.grad[1, 1], u.grad[0, 1] + u.grad[1, 0]])


def stress(u: skfem.DiscreteField, material: Material) -> Array:
    return at_each_node(material.stiffness, strain(u))


def quadrature_points(basis: skfem.AbstractBasis) -> Array:
    """Indexed [axis, element, point]."""
    return np.array(basis.global_coordinates())


def stiffness_matrix(basis: skfem.Basis, material: Material) -> sparse.csr_matrix:
    return skfem.BilinearForm(lambda u, v, _: dot(stress(u, material), strain(v))).assemble(basis)


def load_vector(basis: skfem.AbstractBasis, force: Array) -> Array:
    """From a force for each unit of area or length, given at the quadrature points."""
    return np.asarray(skfem.LinearForm(lambda v, _: dot(force, v)).assemble(basis))


def prescribe(u: Array, basis: skfem.Basis, facets: Indices, axis: int, displacement: Field) -> Indices:
    """Sets one component of u on some facets, and returns the unknowns that it has set."""
    unknowns: Indices = basis.get_dofs(facets).all(f"u^{axis + 1}")
    u[unknowns] = displacement.at(basis.doflocs[:, unknowns])[axis]
    return unknowns


def bilinear_errors(scenario: Scenario) -> list[float]:
    """The L2 errors of u at the nodes, of the stress at the Gauss points, and of the stress at the centres.

    There is one square for each cell of the lattice, and the exact displacement holds the edge of the unit square.
    """
    exact = scenario.exact
    grid_lines = np.linspace(0, 1, scenario.resolution + 1)
    mesh = skfem.MeshQuad.init_tensor(grid_lines, grid_lines)
    element = skfem.ElementVector(skfem.ElementQuad1())
    at_gauss_points = skfem.Basis(mesh, element, intorder=3)  # 2 × 2 points.
    at_centres = skfem.Basis(mesh, element, quadrature=(np.array([[0.5], [0.5]]), np.ones(1)))

    u = at_gauss_points.zeros()
    held = [prescribe(u, at_gauss_points, mesh.boundary_facets(), axis, exact.displacement) for axis in range(2)]
    stiffness = stiffness_matrix(at_gauss_points, scenario.material)
    load = load_vector(at_gauss_points, exact.body_force.at(quadrature_points(at_gauss_points)))
    u = skfem.solve(*skfem.condense(stiffness, load, x=u, D=np.concatenate(held)))

    exact_u = exact.displacement.at(mesh.p)
    # As on the periodic lattice, the mean does not count in the size of u.
    size_of_u = root_mean_square(exact_u - exact_u.mean(axis=1, keepdims=True))
    errors = [root_mean_square(u[at_gauss_points.nodal_dofs] - exact_u) / size_of_u]
    for basis in (at_gauss_points, at_centres):
        exact_stress = exact.stress.at(quadrature_points(basis))
        stress_error = stress(basis.interpolate(u), scenario.material) - exact_stress
        errors.append(root_mean_square(stress_error) / root_mean_square(exact_stress))
    return errors
