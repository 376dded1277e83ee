"""Finite elements in scikit-fem. They share no numerical method with the lattice, so they check it from outside.

Quadratic triangles stand in for the true solution of a body with walls. Bilinear squares are the paper's comparison.
"""

from itertools import pairwise

import numpy as np
import shapely
import skfem
import triangle
from scipy import sparse
from scipy.sparse.linalg import eigsh
from scipy.spatial import KDTree
from skfem.helpers import dot

from body import TIE, Body, Wall, search_tree
from elasticity import Array, Field, Indices, Mask, Material, at_each_node, root_mean_square
from fitting import fit_quadratic
from scenario import Scenario

FIRST_TRIANGLES = 1500
PIECES_OF_A_STRAIGHT_WALL = 16
REFINEMENTS = 8
TRIANGLES_SPLIT_EACH_TIME = 200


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


def triangulate(body: Body) -> skfem.MeshTri:
    pieces: list[tuple[Array, Array]] = []
    for edge in body.edges:
        # A short wall is a small feature, so it needs small triangles from the start. An ellipse has them already.
        count = PIECES_OF_A_STRAIGHT_WALL if edge.wall.is_straight else 1
        pieces += pairwise(np.linspace(edge.start, edge.end, count + 1))
    return triangulate_between(body, np.reshape(pieces, (-1, 2)))


def triangulate_between(body: Body, ends: Array) -> skfem.MeshTri:
    """No triangle crosses the lines that join each pair of `ends`."""
    # Rounding joins corners that differ only by round-off.
    grid_size = TIE * body.polygon.length / 10
    _, first_use, numbers = np.unique(np.round(ends / grid_size), axis=0, return_index=True, return_inverse=True)
    plan = {"vertices": ends[first_use], "segments": numbers.reshape(-1, 2)}
    holes = [shapely.Polygon(ring).representative_point().coords[0] for ring in body.polygon.interiors]
    if holes:
        plan["holes"] = np.array(holes)
    # p: keep the edges. q30: no angle below 30°. a: the largest area.
    made = triangle.triangulate(plan, f"pq30a{body.polygon.area / FIRST_TRIANGLES:.18f}")
    return skfem.MeshTri(made["vertices"].T.copy(), made["triangles"].T.copy())


class QuadraticModel:
    """The equations of a body on one mesh of quadratic triangles."""

    def __init__(self, scenario: Scenario, body: Body, mesh: skfem.MeshTri) -> None:
        self.body = body
        self.mesh = mesh
        self.material = scenario.material
        self.basis = skfem.Basis(mesh, skfem.ElementVector(skfem.ElementTriP2()))
        self.stiffness = stiffness_matrix(self.basis, self.material)

        body_force = scenario.field(scenario.table("load"), "bx", "by")
        self.load = load_vector(self.basis, body_force.at(quadrature_points(self.basis)))
        self.prescribed = self.basis.zeros()
        held = []
        for wall, facets in self._facets_of_walls().items():
            on_wall = skfem.FacetBasis(mesh, self.basis.elem, facets=facets)
            self.load += load_vector(on_wall, wall.traction(quadrature_points(on_wall), np.array(on_wall.normals)))
            for axis in np.flatnonzero(wall.holds).tolist():
                held.append(prescribe(self.prescribed, self.basis, facets, axis, wall.displacement))
        self.held = np.unique(np.concatenate(held))

    def _facets_of_walls(self) -> dict[Wall, Indices]:
        facets = self.mesh.boundary_facets()
        middles = self.mesh.p[:, self.mesh.facets[:, facets]].mean(axis=1)
        nearest_edges = search_tree(self.body.edges).nearest(shapely.points(middles.T))
        of_walls: dict[Wall, list[int]] = {}
        for facet, edge in zip(facets, nearest_edges, strict=True):
            of_walls.setdefault(self.body.edges[edge].wall, []).append(facet)
        return {wall: np.array(own) for wall, own in of_walls.items()}

    def static_displacement(self) -> Array:
        return np.asarray(skfem.solve(*skfem.condense(self.stiffness, self.load, x=self.prescribed, D=self.held)))

    def displacement_after_ramp(self, duration: float, mode_count: int) -> Array:
        """The body starts at rest, and its load grows evenly from nothing to its full size. A sum of natural modes."""
        mass = self.material.density * skfem.BilinearForm(lambda u, v, _: dot(u, v)).assemble(self.basis)
        free = self.basis.complement_dofs(self.held)
        # The lowest modes, each scaled to a modal mass of 1.
        eigenvalues, modes = eigsh(self.stiffness[free][:, free], mode_count, mass[free][:, free], sigma=0)
        static_amplitudes = modes.T @ self.load[free] / eigenvalues
        # Each mode solves q'' + ω² q = F t/duration.
        angles = np.sqrt(eigenvalues) * duration
        amplitudes = static_amplitudes * (1 - np.sin(angles) / angles)
        u: Array = self.basis.zeros()
        u[free] = modes @ amplitudes
        return u


class Solution:
    """A displacement of a model and its stress, sampled at the quadrature points."""

    def __init__(self, model: QuadraticModel, displacement: Array) -> None:
        self.model = model
        self.displacement = displacement
        self.points = quadrature_points(model.basis)
        u = model.basis.interpolate(displacement)
        self.stress = stress(u, model.material)
        self.values = np.concatenate([np.array(u), self.stress])

    def error_estimates(self) -> Array:
        """For each triangle: how far its stress is from that of its neighbours, squared and weighted by its area."""
        basis = self.model.basis
        # The stress is linear in a triangle, so the quadrature points give its values at the three vertices.
        s, t = basis.X
        barycentric = np.array([1 - s - t, s, t])
        at_vertices = self.stress @ np.linalg.pinv(barycentric)

        vertices = self.model.mesh.t.T
        triangles_per_vertex = np.bincount(vertices.ravel())
        squared_jumps = np.zeros(len(vertices))
        for component in at_vertices:
            mean = np.bincount(vertices.ravel(), weights=component.ravel()) / triangles_per_vertex
            squared_jumps += np.sum((component - mean[vertices]) ** 2, axis=1)
        areas = basis.dx.sum(axis=1)
        return np.asarray(squared_jumps * areas)

    def values_at(self, point: Array) -> Array:
        """ux, uy, σxx, σyy and σxy. The stress jumps between triangles, so four of them are fitted together."""
        offsets = self.points - point.reshape(2, 1, 1)
        squared_distances = np.sum(offsets**2, axis=0).min(axis=1)
        nearest = np.argpartition(squared_distances, 4)[:4]
        return fit_quadratic(offsets[:, nearest].reshape(2, -1), self.values[:, nearest].reshape(5, -1))

    def peak_von_mises(self) -> float:
        """The largest in the middle of an edge, or anywhere else that is clear of the corners."""
        model = self.model
        mid_edge_stress = np.array([self.values_at(edge.middle)[2:] for edge in model.body.edges]).T
        samples = [mid_edge_stress]
        on_walls = skfem.FacetBasis(model.mesh, model.basis.elem)
        for basis in (model.basis, on_walls):
            is_clear = is_clear_of_corners(model.body, quadrature_points(basis))
            samples.append(stress(basis.interpolate(self.displacement), model.material)[:, is_clear])
        return float(model.material.von_mises(np.hstack(samples)).max())


def is_clear_of_corners(body: Body, points: Array) -> Mask:
    """Whether each point is far enough from the ends of all edges for its stress to count in the peak."""
    is_clear = np.ones(points.shape[1:], bool)
    point_tree = KDTree(points.reshape(2, -1).T)
    starts = KDTree([edge.start for edge in body.edges])
    for edge in body.edges:
        _, index = starts.query(edge.end)
        following = body.edges[index]
        shorter = min(edge.length, following.length)
        # Where a polygon traces a curve, each kink has a weak singularity that the curve does not have.
        # Where a straight wall only changes its load, the stress is finite, but the nearest elements overshoot.
        is_kink = np.linalg.norm(edge.normal - following.normal) > 1e-6
        radius = shorter / 2 if is_kink else shorter / 50
        is_clear.flat[point_tree.query_ball_point(edge.end, radius)] = False
    return is_clear


def solve_adaptively(scenario: Scenario) -> Solution:
    """Solves again and again, each time with smaller triangles where the error is largest."""
    body = Body(scenario)

    def solve(mesh: skfem.MeshTri) -> Solution:
        model = QuadraticModel(scenario, body, mesh)
        return Solution(model, model.static_displacement())

    solution = solve(triangulate(body))
    for _ in range(REFINEMENTS):
        worst = np.argsort(solution.error_estimates())[-TRIANGLES_SPLIT_EACH_TIME:]
        solution = solve(solution.model.mesh.refined(worst))
    return solution


def solve_ramp(scenario: Scenario, duration: float, mode_count: int) -> Solution:
    body = Body(scenario)
    model = QuadraticModel(scenario, body, triangulate(body).refined())
    return Solution(model, model.displacement_after_ramp(duration, mode_count))
