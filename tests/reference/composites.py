"""Quadratic triangles for heated bodies and for bodies of several materials. Each triangle has one material."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import shapely
import skfem
from skfem.helpers import div, dot

from body import TIE, Body, trace_ellipse
from elasticity import Array, Material
from finite_elements import QuadraticModel, quadrature_points, strain, triangulate_between
from fitting import fit_quadratic
from scenario import Scenario

EDGES_OF_ELLIPSE = 512
REFINEMENTS = 8
TRIANGLES_SPLIT_EACH_TIME = 400


class Composite:
    """A body and its regions. Where regions overlap, the later one counts."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.body = Body(scenario, EDGES_OF_ELLIPSE)
        self.shapes = [self.body.polygon]
        self.materials: list[Material] = [scenario.material]
        for region in scenario.tables.get("region", []):
            corners = region["points"] if "points" in region else trace_ellipse(region, EDGES_OF_ELLIPSE)[:-1]
            self.shapes.append(shapely.Polygon(corners).intersection(self.body.polygon))
            own = {key: region[key] for key in ("young", "nu", "expansion") if key in region}
            self.materials.append(replace(scenario.material, **own))

    def material_at(self, point: Array) -> int:
        """Its position in `materials`."""
        covering = [index for index, shape in enumerate(self.shapes) if shape.covers(shapely.Point(point))]
        return max(covering, default=0)

    def first_mesh(self) -> skfem.MeshTri:
        rims = shapely.union_all([shape.boundary for shape in self.shapes], grid_size=TIE / 10)
        lines = shapely.get_parts(shapely.segmentize(rims, self.body.polygon.length / 64))
        ends = [pair for line in lines for pair in pairwise(line.coords)]
        return triangulate_between(self.body, np.reshape(ends, (-1, 2)))


class CompositeSolution:
    """ux, uy, σxx, σyy and σxy at the quadrature points of one mesh."""

    def __init__(self, composite: Composite, mesh: skfem.MeshTri) -> None:
        self.composite = composite
        self.model = QuadraticModel(composite.scenario, composite.body, mesh)
        basis = self.model.basis
        self.points = quadrature_points(basis)
        centres = mesh.p[:, mesh.t].mean(axis=1).T
        self.material_of_triangle = np.array([composite.material_at(centre) for centre in centres])
        materials = [composite.materials[index] for index in self.material_of_triangle]
        hooke = np.array([material.stiffness for material in materials])

        def elastic_stress(u: skfem.DiscreteField) -> Array:
            return np.asarray(np.einsum("tij,jtp->itp", hooke, strain(u)))

        # Heat lowers both normal stresses by 2 K α ΔT.
        temperature = composite.scenario.field(composite.scenario.table("load"), "temperature").at(self.points)[0]
        per_degree = [2 * material.bulk_modulus * material.in_plane_stress().expansion for material in materials]
        thermal_stress = np.array(per_degree)[:, np.newaxis] * temperature

        self.model.stiffness = skfem.BilinearForm(lambda u, v, _: dot(elastic_stress(u), strain(v))).assemble(basis)
        self.model.load += skfem.LinearForm(lambda v, _: thermal_stress * div(v)).assemble(basis)
        u = basis.interpolate(self.model.static_displacement())
        self.values = np.concatenate([np.array(u), elastic_stress(u)])
        self.values[2:4] -= thermal_stress
        shear_moduli = np.array([material.shear_modulus for material in materials])
        # The energy of the stress's variation within each triangle.
        self.error_estimates = self.values[2:].var(axis=2).sum(axis=0) * basis.dx.sum(axis=1) / shear_moduli

    def values_at(self, point: Array) -> Array:
        """A fit to the four nearest triangles of the point's own material."""
        is_own = self.material_of_triangle == self.composite.material_at(point)
        offsets = self.points[:, is_own] - point.reshape(2, 1, 1)
        squared_distances = np.sum(offsets**2, axis=0).min(axis=1)
        nearest = np.argpartition(squared_distances, 4)[:4]
        return fit_quadratic(offsets[:, nearest].reshape(2, -1), self.values[:, is_own][:, nearest].reshape(5, -1))


def solve_composite(scenario: Scenario) -> CompositeSolution:
    composite = Composite(scenario)
    solution = CompositeSolution(composite, composite.first_mesh())
    for _ in range(REFINEMENTS):
        worst = np.argsort(solution.error_estimates)[-TRIANGLES_SPLIT_EACH_TIME:]
        solution = CompositeSolution(composite, solution.model.mesh.refined(worst))
    return solution
