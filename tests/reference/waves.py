"""The vectorial D2Q4 scheme for elastic waves in a rectangle. src/scheme/waves/mod.rs has the formulas.

The state is (vx, vy, s, d, h): the velocity, and three scaled strains. Each link carries a population of five such
components, so populations are indexed [link, component, x, y]. The density is 1, and so is the width.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy import optimize

from elasticity import Array, Errors, ExactSolution, Material, T, X, Y, at_each_node, relative_errors

LINKS = ((1, 0), (0, 1), (-1, 0), (0, -1))
# The part of a field that lies beside the side by which each link enters.
BESIDE_SIDES = (np.s_[:, 0, :], np.s_[:, :, 0], np.s_[:, -1, :], np.s_[:, :, -1])


class Side(Enum):
    PERIODIC = auto()
    FREE = auto()
    EXACT_DISPLACEMENT = auto()
    EXACT_TRACTION = auto()


def p_speed(material: Material) -> float:
    return float(np.sqrt(material.bulk_modulus + material.shear_modulus))


def s_speed(material: Material) -> float:
    return float(np.sqrt(material.shear_modulus))


def rayleigh_speed(material: Material) -> float:
    def rayleigh_equation(speed: float) -> float:
        of_p = (speed / p_speed(material)) ** 2
        of_s = (speed / s_speed(material)) ** 2
        return float((2 - of_s) ** 2 - 4 * np.sqrt((1 - of_p) * (1 - of_s)))

    # Zero is a root too, so the search starts well above it.
    return float(optimize.brentq(rayleigh_equation, 0.1 * s_speed(material), s_speed(material)))


@dataclass(frozen=True)
class WaveScheme:
    material: Material
    courant: float

    @property
    def lattice_speed(self) -> float:
        """Δx/Δt."""
        return p_speed(self.material) / self.courant

    @property
    def strain_to_state(self) -> Array:
        """The matrix that turns (εxx, εyy, γ) into (s, d, h)."""
        c_k = np.sqrt(self.material.bulk_modulus)
        c_s = s_speed(self.material)
        return -np.array([[c_k, c_k, 0], [c_s, -c_s, 0], [0, 0, c_s]])

    def coupling(self, i: int, j: int) -> Array:
        """The flux of the velocity along (i, j), as a map of (s, d, h)."""
        a = np.sqrt(self.material.bulk_modulus) / self.lattice_speed
        b = s_speed(self.material) / self.lattice_speed
        return np.array([[i * a, i * b, j * b], [j * a, -j * b, i * b]])

    def flux(self, i: int, j: int) -> Array:
        coupling = self.coupling(i, j)
        return np.block([[np.zeros((2, 2)), coupling], [coupling.T, np.zeros((3, 3))]])

    def equilibria(self) -> Array:
        """For each link, the matrix that turns the state into its population at equilibrium."""
        return np.array([(np.eye(5) + 2 * self.flux(i, j)) / 4 for i, j in LINKS])

    def held_wall(self, i: int, j: int) -> tuple[Array, Array]:
        """What enters along (i, j) is reflection @ the population that left + source @ the wall's velocity."""
        reflection = np.diag([-1.0, -1.0, 1.0, 1.0, 1.0])
        source = np.vstack([np.eye(2) / 2, self.coupling(i, j).T])
        return reflection, source

    def loaded_wall(self, i: int, j: int) -> tuple[Array, Array]:
        """As `held_wall`, with the wall's traction in place of its velocity."""
        coupling = self.coupling(i, j)
        inverse = np.linalg.pinv(coupling)
        # The part of the strain that pulls on the wall changes its sign, and the rest is kept.
        reflection = np.eye(5)
        reflection[2:, 2:] -= 2 * inverse @ coupling
        source = np.vstack([np.eye(2), inverse / 2]) / self.lattice_speed
        return reflection, source

    def spectral_radius(self) -> float:
        """The largest over a grid of wave vectors with 0 ≤ ky ≤ kx ≤ π."""
        collision = 2 * np.tile(np.vstack(list(self.equilibria())), len(LINKS)) - np.eye(20)
        wave_numbers = np.linspace(0, np.pi, 25)
        radii = []
        for kx in wave_numbers:
            for ky in wave_numbers[wave_numbers <= kx]:
                streaming = np.repeat([np.exp(-1j * (kx * i + ky * j)) for i, j in LINKS], 5)
                eigenvalues = np.linalg.eigvals(np.diag(streaming) @ collision)
                radii.append(np.abs(eigenvalues).max())
        return float(max(radii))


class WaveLattice:
    """A run that takes its start, its body force and the data on its walls from an exact solution."""

    def __init__(
        self, scheme: WaveScheme, exact: ExactSolution, shape: tuple[int, int], sides: tuple[Side, ...]
    ) -> None:
        """The sides are left, bottom, right and top: those by which the four links enter."""
        self.scheme = scheme
        self.exact = exact
        self.sides = sides
        self.dx = 1 / shape[0]
        self.dt = self.dx / scheme.lattice_speed
        self.positions = (np.indices(shape) + 0.5) * self.dx
        self._equilibria = scheme.equilibria()
        self._velocity = exact.displacement.derivative(T)

        self.time = 0.0
        self.u = exact.displacement.at(self.positions)
        self.state = self._state_from(self._velocity.at(self.positions), exact.strain.at(self.positions))
        self.populations = self._first_populations()

    def _state_from(self, velocity: Array, strain: Array) -> Array:
        return np.concatenate([velocity, at_each_node(self.scheme.strain_to_state, strain)])

    def _impulse(self) -> Array:
        """What the body force adds to the state in one step."""
        impulse = np.zeros_like(self.state)
        impulse[:2] = self.dt * self.exact.body_force.at(self.positions, self.time)
        return impulse

    def _first_populations(self) -> Array:
        """Each is in equilibrium with the state half a step back along its link. Less care costs an order."""
        per_cell = []
        for axis in (X, Y):
            velocity_slope = self._velocity.derivative(axis).at(self.positions)
            strain_slope = self.exact.strain.derivative(axis).at(self.positions)
            per_cell.append(self.dx * self._state_from(velocity_slope, strain_slope))
        along_x, along_y = per_cell
        outflow = at_each_node(self.scheme.flux(1, 0), along_x) + at_each_node(self.scheme.flux(0, 1), along_y)
        per_step = self._impulse() - outflow

        populations = []
        for equilibrium, (i, j) in zip(self._equilibria, LINKS, strict=True):
            along_link = per_step + i * along_x + j * along_y
            populations.append(at_each_node(equilibrium, self.state - along_link / 2))
        return np.array(populations)

    def step(self) -> None:
        collided = 2 * at_each_node(self._equilibria, self.state) - self.populations
        for q, link in enumerate(LINKS):
            self.populations[q] = np.roll(collided[q], link, axis=(1, 2))
            if self.sides[q] != Side.PERIODIC:
                self._reflect(q, collided)
        self.time += self.dt

        old_velocity = self.state[:2]
        self.state = self.populations.sum(axis=0) + self._impulse() / 2
        self.u += self.dt * (old_velocity + self.state[:2]) / 2

    def _reflect(self, q: int, collided: Array) -> None:
        """Sets the populations that enter from the wall behind link q."""
        i, j = LINKS[q]
        beside_wall = BESIDE_SIDES[q]
        leaving = collided[(q + 2) % 4][beside_wall]
        # A population meets the wall after half a link and half a step.
        points = self.positions[beside_wall] - np.array([[i], [j]]) * self.dx / 2
        time = self.time + self.dt / 2

        if self.sides[q] == Side.EXACT_DISPLACEMENT:
            reflection, source = self.scheme.held_wall(i, j)
            prescribed = self._velocity.at(points, time)
        elif self.sides[q] == Side.EXACT_TRACTION:
            reflection, source = self.scheme.loaded_wall(i, j)
            sxx, syy, sxy = self.exact.stress.at(points, time)
            # The outward normal is −(i, j).
            prescribed = -np.array([sxx * i + sxy * j, sxy * i + syy * j])
        else:
            reflection, source = self.scheme.loaded_wall(i, j)
            prescribed = np.zeros_like(points)
        self.populations[q][beside_wall] = reflection @ leaving + source @ prescribed

    def errors_at(self, time: float) -> Errors:
        """Runs to the step that is nearest to the time."""
        while self.time < time - self.dt / 2:
            self.step()
        state_to_strain = np.asarray(np.linalg.inv(self.scheme.strain_to_state), float)
        strain = at_each_node(state_to_strain, self.state[2:])
        stress = at_each_node(self.scheme.material.stiffness, strain)
        exact_u = self.exact.displacement.at(self.positions, self.time)
        exact_stress = self.exact.stress.at(self.positions, self.time)
        return relative_errors(self.u, stress, exact_u, exact_stress)
