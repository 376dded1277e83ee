"""Makes up bodies with every kind of feature, solves them by finite elements, and prints seeded_bodies.toml.

The safety factors of the uncertainty are set on the bodies with even numbers. The others are held out for the tests.
"""

import argparse
import json
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import shapely

from body import Body
from continuum import model_of
from elasticity import Array
from scenario import Scenario

COUNT = 320
HEADER = """\
# Made-up bodies, and what quadratic finite elements give for them. `python3 seeded_bodies.py` prints this file.
#
# `values` are ux, uy, σxx, σyy and σxy at the `points`. `peak` is the highest local maximum of the von Mises stress,
# singular corners aside. `reaction` is the force of the first support."""
# Young's modulus, Poisson's ratio, expansion and density, in mm, N and s.
MATERIALS = [(210e3, 0.3, 12e-6, 7.85e-9), (70e3, 0.33, 23e-6, 2.7e-9), (70e3, 0.22, 9e-6, 2.5e-9)]
MATERIALS += [(100e3, 0.34, 19e-6, 8.5e-9), (3500.0, 0.35, 60e-6, 1.2e-9)]
PLATE_SIDES = [
    "left = 'fixed', right = { force = [1000, 0] }, bottom = 'free'",
    "left = 'roller', right = { tx = 50, ty = 0 }, bottom = 'roller'",
    "left = 'fixed', right = { force = [0, -500] }, bottom = 'free'",
    "left = 'roller', right = { tx = 'y', ty = 0 }, bottom = 'roller'",
]
QUARTER = "left = 'symmetry', bottom = 'symmetry', right = 'free', top = 'free'"


@dataclass
class MadeUp:
    text: str
    # The stress is read near this place.
    feature: tuple[float, float]
    # Regions and segments that change nothing, but make the mesh follow the jumps in a formula.
    for_the_mesh: str = ""
    has_modes: bool = False
    is_cell: bool = False
    points: list[list[float]] = field(default_factory=list)


class Student:
    """Types round numbers, as a person would."""

    def __init__(self, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.material = int(self.rng.integers(len(MATERIALS)))
        self.width = self.between(40, 400)
        self.height = self.between(0.4, 1, self.width)

    def between(self, low: float, high: float, length: float = 1) -> float:
        return float(f"{length * low * (high / low) ** self.rng.random():.3g}")

    def one_of(self, options: list[str]) -> str:
        return options[self.rng.integers(len(options))]

    def properties(self, number: int) -> str:
        return "young = {}, nu = {}, expansion = {}, density = {}".format(*MATERIALS[number % len(MATERIALS)])

    def other_material(self) -> str:
        return self.properties(self.material + int(self.rng.integers(1, len(MATERIALS))))

    def domain(self, sides: str) -> str:
        return f"domain = {{ width = {self.width}, height = {self.height}, {sides} }}\n"

    def plate(self) -> str:
        return self.domain(self.one_of(PLATE_SIDES) + ", top = 'free'")

    def inside(self) -> tuple[float, float]:
        return self.between(0.35, 0.65, self.width), self.between(0.38, 0.62, self.height)

    def round_hole(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.05, 0.25, self.height)
        hole = f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]"
        return MadeUp(self.plate() + hole, (x, y + radius), has_modes=True)

    def elliptical_hole(self) -> MadeUp:
        x, y = self.inside()
        length = self.between(0.12, 0.25, self.height)
        shape = f"radius = [{self.between(0.3, 0.8, length)}, {length}], angle = {self.between(5, 80)}"
        wall = self.one_of(["'free'", "'free'", "{ pressure = 20 }", "'fixed'"])
        return MadeUp(self.plate() + f"hole = [{{ centre = [{x}, {y}], {shape}, wall = {wall} }}]", (x, y + length))

    def notch(self) -> MadeUp:
        """Down to a groove that is far smaller than a cell."""
        x = self.between(0.35, 0.65, self.width)
        radius = self.between(0.008, 0.2, self.height)
        y = round(self.height + self.between(0.05, 0.7, radius), 3)
        return MadeUp(self.plate() + f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]", (x, y - radius))

    def shoulder(self) -> MadeUp:
        step = self.between(0.35, 0.6, self.width)
        wide = self.between(0.2, 0.4, self.width)
        narrow = self.between(0.45, 0.75, wide)
        fillet = self.between(0.03, 0.9, wide - narrow)
        points = [[0, 0], [self.width, 0], [self.width, narrow], [step, narrow], [step, wide], [0, wide]]
        walls = "['roller', { force = [1000, 0] }, 'free', 'free', 'free', 'roller']"
        outline = f"outline = {{ points = {points}, radii = [0, 0, 0, {fillet}, 0, 0], walls = {walls} }}"
        return MadeUp(outline, (step + fillet / 2, narrow))

    def bracket(self) -> MadeUp:
        leg, arm = (self.between(0.25, 0.5, self.height) for _ in range(2))
        fillet = 0 if self.rng.random() < 0.3 else self.between(0.1, 0.8, min(leg, arm))
        points = [[0, 0], [self.width, 0], [self.width, arm], [leg, arm], [leg, self.height], [0, self.height]]
        walls = "['free', { force = [0, -200] }, 'free', 'free', 'fixed', 'free']"
        outline = f"outline = {{ points = {points}, radii = [0, 0, 0, {fillet}, 0, 0], walls = {walls} }}"
        return MadeUp(outline, (leg + max(fillet / 2, arm / 4), arm), has_modes=True)

    def beam_on_pins(self) -> MadeUp:
        self.height = self.between(0.05, 0.2, self.width)
        pin = self.between(0.02, 0.4, self.height)
        pins = (
            f"segment = [{{ from = [{pin}, 0], to = [{2 * pin}, 0], wall = 'pin' }}, "
            f"{{ from = [{self.width - 2 * pin:.6g}, 0], to = [{self.width - pin:.6g}, 0], wall = 'sliding-pin' }}]"
        )
        sides = self.domain("left = 'free', right = 'free', bottom = 'free', top = { pressure = 0.1 }")
        return MadeUp(sides + pins, (self.between(0.1, 0.5, self.width), 0), has_modes=True)

    def layered_beam(self) -> MadeUp:
        self.height = self.between(0.08, 0.25, self.width)
        bond = self.between(0.3, 0.7, self.height)
        points = [[0, bond], [self.width, bond], [self.width, self.height], [0, self.height]]
        right = self.one_of(["{ tx = 0, uy = 0 }", "'fixed'", "'free'"])
        sides = self.domain(f"left = 'fixed', right = {right}, bottom = 'free', top = {{ pressure = 0.1 }}")
        heat = self.one_of(["", "load.temperature = 60\n"])
        layer = f"region = [{{ points = {points}, {self.other_material()} }}]"
        return MadeUp(sides + heat + layer, (self.between(0.2, 0.7, self.width), bond), has_modes=True)

    def inclusion(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.1, 0.28, self.height)
        heat = self.one_of(["", "load.temperature = 40\n"])
        region = f"region = [{{ centre = [{x}, {y}], radius = {radius}, {self.other_material()} }}]"
        return MadeUp(self.plate() + heat + region, (x + radius, y))

    def smooth_heat(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.08, 0.25, self.height)
        spot = f"100*exp(-((x - {x})^2 + (y - {y + radius:.4g})^2)/{self.between(0.1, 0.6, self.height)}^2)"
        heat = f"load.temperature = '{self.one_of([spot, f'100*(y/{self.height})^2'])}'\n"
        hole = f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]"
        return MadeUp(self.domain(QUARTER) + heat + hole, (x, y + radius))

    def hot_disc(self) -> MadeUp:
        x, y = (0.0, 0.0) if self.rng.random() < 0.4 else self.inside()
        radius = self.between(0.08, 0.3, self.height)
        heat = f"load.temperature = '100*step({radius} - hypot(x - {x}, y - {y}))'"
        disc = f"region = [{{ centre = [{x}, {y}], radius = {radius} }}]"
        return MadeUp(self.domain(QUARTER) + heat, (x + 0.6 * radius, y + 0.8 * radius), disc)

    def footing(self) -> MadeUp:
        """A strip load or a Hertz pressure, as a formula."""
        x = self.between(0.3, 0.7, self.width)
        half = self.between(0.004, 0.12, self.width)
        shape = self.one_of([f"step({half} - abs(x - {x}))", f"sqrt(max(0, 1 - ((x - {x})/{half})^2))"])
        wall = f"{{ pressure = '100*{shape}' }}"
        ends = f"from = [{x - half}, {self.height}], to = [{x + half}, {self.height}]"
        sides = self.domain(f"left = 'roller', right = 'roller', bottom = 'roller', top = {wall}")
        return MadeUp(sides, (x, self.height), f"segment = [{{ {ends}, wall = {wall} }}]")

    def tunnel(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.06, 0.25, self.height)
        sides = self.domain("left = 'roller', right = 'roller', bottom = 'roller', top = 'free'")
        return MadeUp(sides + f"load.by = -0.2\nhole = [{{ centre = [{x}, {y}], radius = {radius} }}]", (x + radius, y))

    def force_beside_a_hole(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.1, 0.2, self.height)
        at = [round(x + self.between(1.3, 1.8, radius), 2), y]
        force = f"force = [{{ at = {at}, force = [300, -400], radius = {self.between(0.15, 0.4, radius)} }}]\n"
        sides = self.domain("left = 'roller', right = 'free', bottom = 'roller', top = 'free'")
        return MadeUp(sides + force + f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]", (x + radius, y))

    def periodic_strip(self) -> MadeUp:
        self.height = self.width
        radius = self.between(0.06, 0.25, self.width)
        x, y = round(radius + self.between(0.04, 0.2, self.width), 2), self.between(0.4, 0.6, self.height)
        top = self.one_of(["{ tx = 0, ty = 10 }", "{ tx = 10, ty = 0 }"])
        sides = self.domain(f"left = 'periodic', right = 'periodic', bottom = 'fixed', top = {top}")
        return MadeUp(sides + f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]", (x - radius, y))

    def rubber_block(self) -> MadeUp:
        x, y = self.inside()
        radius = self.between(0.1, 0.25, self.height)
        sides = self.domain("left = 'free', right = 'free', bottom = 'fixed', top = { pressure = 0.05 }")
        hole = self.one_of(["", f"hole = [{{ centre = [{x}, {y}], radius = {radius} }}]"])
        return MadeUp(sides + hole, (x + radius, y))

    def cell(self) -> MadeUp:
        self.height = self.width
        x = self.between(0.45, 0.55, self.width)
        shape = f"centre = [{x}, {self.width / 2}], radius = [{self.between(0.15, 0.4, self.width)}, {0.3 * x:.3g}]"
        shape += f", angle = {self.between(5, 80)}"
        pattern = self.one_of([f"hole = [{{ {shape} }}]", f"region = [{{ {shape}, {self.other_material()} }}]"])
        return MadeUp(f"domain = {{ width = {self.width}, height = {self.width} }}\n{pattern}", (x, x), is_cell=True)

    def make_up(self, kind: Callable[["Student"], MadeUp]) -> MadeUp:
        made = kind(self)
        material = "young = 2, nu = 0.48" if kind is Student.rubber_block else self.properties(self.material)
        plane = self.one_of(["stress", "stress", "strain"])
        # Half the bodies have a lattice that is coarser than the program would choose.
        lattice = self.one_of(["", f"lattice.resolution = {int(self.between(40, 110))}\n"])
        made.text = f"material = {{ {material}, plane = '{plane}' }}\n{lattice}{made.text}\n"
        if not made.is_cell:
            made.points = self.points_near(Body(Scenario.parse(made.text + made.for_the_mesh), 16384), made.feature)
        return made

    def points_near(self, body: Body, feature: tuple[float, float]) -> list[list[float]]:
        """One on a wall or just beside a bond, one a little further in, and one anywhere."""
        size = np.sqrt(body.polygon.area)
        lines = body.lines()
        on_a_line = np.array(shapely.shortest_line(lines, shapely.Point(feature)).coords[0])

        def within(reach: float, least_depth: float) -> Array:
            while True:
                point = on_a_line + reach * self.rng.uniform(-1, 1, 2)
                if body.polygon.contains(shapely.Point(point)) and lines.distance(shapely.Point(point)) > least_depth:
                    return np.asarray(point)

        is_on_a_wall = body.polygon.boundary.distance(shapely.Point(on_a_line)) < 1e-6 * size
        first = on_a_line if is_on_a_wall else within(2e-3 * size, 1e-3 * size)
        points = [first, within(0.04 * size, 2e-3 * size), within(size, 0.01 * size)]
        return [[float(f"{part:.8g}") for part in point] for point in points]


KINDS = [
    Student.round_hole,
    Student.elliptical_hole,
    Student.notch,
    Student.shoulder,
    Student.bracket,
    Student.beam_on_pins,
    Student.layered_beam,
    Student.inclusion,
    Student.smooth_heat,
    Student.hot_disc,
    Student.footing,
    Student.tunnel,
    Student.force_beside_a_hole,
    Student.periodic_strip,
    Student.rubber_block,
    Student.cell,
]


def written(values: Array | float) -> str:
    return json.dumps(np.vectorize(lambda value: float(f"{value:.6g}"))(values).tolist())


def entry(number: int) -> str:
    kind = KINDS[number // 2 % len(KINDS)]
    made = Student(number).make_up(kind)
    model = model_of(Scenario.parse(made.text + made.for_the_mesh), made.points)
    lines = ["[[body]]", f'name = "{kind.__name__.replace("_", " ")} {number}"', f"scenario = '''\n{made.text}'''"]
    if made.is_cell:
        return "\n".join([*lines, f"stiffness = {written(model.cell_stiffness())}"])
    solution = model.solve()
    lines.append(f"points = {made.points}")
    lines.append(f"values = {written(np.array([solution.values_at(np.array(point)) for point in made.points]))}")
    lines.append(f"peak = {written(solution.peak_von_mises())}")
    if kind is Student.layered_beam:
        clamp = next(wall for wall in model.held if wall.line.bounds[2] == 0)
        lines.append(f"reaction = {written(solution.reaction(clamp))}")
    if made.has_modes:
        lines.append(f"frequencies = {written(model.frequencies(3))}")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, metavar="NUMBER", help="all the bodies by default")
    numbers = parser.parse_args().numbers
    if not numbers:
        print(HEADER)
    for number in numbers or range(COUNT):
        print(f"\n{entry(number)}", flush=True)


if __name__ == "__main__":
    main()
