"""The pickup of one pad of a reference board, by openEMS. Lengths are in mm, and z is the depth.

Copper is a perfect sheet with no thickness. The pad is driven, and reciprocity turns its far field
into the voltage that a plane wave would give it.
"""

import cmath
import contextlib
import math
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

from reference_boards import PERMITTIVITY, VIA_DRILL, VIA_SIZE, Board, Box, Pad, Point, around

Mesh = list[list[float]]

LOAD = 50.0
MU0 = 4e-7 * math.pi
EPSILON0 = 8.8541878e-12
COARSEST_ON_BOARD = 2.3  # a twentieth of the wavelength in the board at 3 GHz
COARSEST_IN_AIR = 5.0
STEP_AT_POUR_EDGES = 1.0
GROWTH = 0.4  # of the step, for each unit of distance from a finer one
AIR = 30.0
ABSORBER_CELLS = 8
LOSS_TANGENT_AT = 2e9  # Hz; the loss is a conductivity
REMAINING_ENERGY = 1e-6
LONGEST_RUN = 25e-9  # s
ANGLE_STEP = 10.0


def inside(polygon: list[Point], x: float, y: float) -> bool:
    sides = zip(polygon, polygon[1:] + polygon[:1])
    return sum(a[0] > x and (a[1] > y) != (b[1] > y) for a, b in sides) % 2 == 1


def boxes_of(polygon: list[Point]) -> list[Box]:
    xs, ys = (sorted({point[axis] for point in polygon}) for axis in (0, 1))
    return [Box(left, top, right, bottom)
            for left, right in zip(xs, xs[1:]) for top, bottom in zip(ys, ys[1:])
            if inside(polygon, (left + right) / 2, (top + bottom) / 2)]


def track_boxes(board: Board) -> list[tuple[str, Box]]:
    """Their square ends are the pads."""
    return [(track.layer, around(start, end, track.width / 2))
            for track in board.tracks for start, end in zip(track.path, track.path[1:])]


def lines_at_edges(polygon: list[Point], axis: int, step: float) -> list[float]:
    """A third of a step inside the copper and two thirds outside, where a sheet's edge then acts."""
    lines = []
    for a, b in zip(polygon, polygon[1:] + polygon[:1]):
        if a[axis] == b[axis] and a != b:
            before, after = (inside(polygon, (a[0] + b[0]) / 2 + shift * (1 - axis),
                                    (a[1] + b[1]) / 2 + shift * axis) for shift in (-0.01, 0.01))
            if before != after:
                inward = step if after else -step
                lines += [a[axis] + inward / 3, a[axis] - 2 * inward / 3]
    return lines


def graded(wanted: list[tuple[float, float]], coarsest: float) -> list[float]:
    """Mesh lines through the wanted ones, each with its step; the earlier wins where two crowd."""
    kept: list[tuple[float, float]] = []
    for line, step in wanted:
        if all(abs(line - other) > 0.7 * min(step, its) for other, its in kept):
            kept.append((line, step))
    low, high = min(kept)[0], max(kept)[0]
    fixed = [low - AIR, *sorted(line for line, _ in kept), high + AIR]

    def step_at(place: float) -> float:
        return min(coarsest if low < place < high else COARSEST_IN_AIR,
                   *(step + GROWTH * abs(place - line) for line, step in kept))

    lines = [fixed[0]]
    slices = 1000
    for start, end in zip(fixed, fixed[1:]):
        width = (end - start) / slices
        cells_before = [0.0]
        for index in range(slices):
            cells_before.append(cells_before[-1] + width / step_at(start + (index + 0.5) * width))
        count = math.ceil(cells_before[-1] - 0.2)
        for cell in range(1, count):
            share = cells_before[-1] * cell / count
            lines.append(start + width * next(i for i, sum_ in enumerate(cells_before) if sum_ >= share))
        lines.append(end)
    absorber = [COARSEST_IN_AIR * cell for cell in range(1, ABSORBER_CELLS + 1)]
    lines += [fixed[0] - depth for depth in absorber] + [fixed[-1] + depth for depth in absorber]
    return sorted(round(line, 4) for line in lines)


def mesh_of(board: Board, refinement: float) -> Mesh:
    finest, at_pours = board.finest / refinement, STEP_AT_POUR_EDGES / refinement
    mesh = []
    for axis in (0, 1):
        shapes = [(box.corners(), finest) for _, box in track_boxes(board)]
        wanted = [(line, step) for shape, step in shapes for line in lines_at_edges(shape, axis, step)]
        for pour in board.pours:
            holes = [line for hole in pour.holes for line in lines_at_edges(hole.corners(), axis, -finest)]
            wanted += [(line, finest) for line in holes]
            wanted += [(line, at_pours) for line in lines_at_edges(pour.outline, axis, at_pours)]
        wanted += [(pad.at[axis], finest) for pad in board.pads]
        # A wire along one line of the mesh acts with a radius of a fifth of the step around it.
        wanted += [(at[axis], min(2.5 * VIA_DRILL, COARSEST_ON_BOARD)) for at, _ in board.vias]
        mesh.append(graded(wanted, COARSEST_ON_BOARD / refinement))
    step = min(0.8 * finest, *(part.thickness / 2 / refinement for part in board.dielectrics))
    depths = [(board.depth(layer), step) for layer in board.layers()]
    return [*mesh, graded(depths, COARSEST_ON_BOARD)]


def nearest(lines: list[float], place: float) -> float:
    return min(lines, key=lambda line: abs(line - place))


def add_board(structure: Any, board: Board, mesh: Mesh) -> None:
    def add(material: Any, box: Box, upper: str, lower: str, priority: int) -> None:
        material.AddBox([box.left, box.top, nearest(mesh[2], board.depth(upper))],
                        [box.right, box.bottom, nearest(mesh[2], board.depth(lower))], priority=priority)

    layers = board.layers()
    for part, upper, lower in zip(board.dielectrics, layers, layers[1:]):
        conductivity = 2 * math.pi * LOSS_TANGENT_AT * EPSILON0 * PERMITTIVITY * part.loss_tangent
        material = structure.AddMaterial("under " + upper, epsilon=PERMITTIVITY, kappa=conductivity)
        for box in boxes_of(board.outline):
            add(material, box, upper, lower, 0)
    copper = structure.AddMetal("copper")
    poured = [(pour.layer, box) for pour in board.pours for box in boxes_of(pour.polygon())]
    for layer, box in track_boxes(board) + poured:
        add(copper, box, layer, layer, 10)
    for (x, y), _ in board.vias:
        centre = (nearest(mesh[0], x), nearest(mesh[1], y))
        add(copper, around(centre, centre, VIA_DRILL / 2), "F.Cu", "B.Cu", 10)
        for layer in ("F.Cu", "B.Cu"):
            add(copper, around((x, y), (x, y), VIA_SIZE / 2), layer, layer, 10)


def add_load(structure: Any, board: Board, mesh: Mesh, pad: Pad, driven: bool) -> None:
    """A sheet of 50 ohm as wide as the pad. Probes `u` and `i` go with the driven one."""
    x, y = pad.at
    across = [line for line in mesh[1] if abs(line - y) < pad.size / 2]
    ends = [nearest(mesh[0], x)] * 2
    if pad.gap:
        side = math.copysign(1, pad.gap)
        ends = [side * max(side * line for line in mesh[0] if side * (line - x) < pad.size / 2),
                side * min(side * line for line in mesh[0]
                           if side * (line - x) > pad.size / 2 + abs(pad.gap))]
    depths = [nearest(mesh[2], board.depth(layer)) for layer in (pad.layer, pad.ground)]
    low, high = [min(ends), across[0], min(depths)], [max(ends), across[-1], max(depths)]
    axis = 0 if pad.gap else 2
    structure.AddLumpedElement(f"load {x} {y}", ny=axis, caps=True, R=LOAD).AddBox(low, high, priority=5)
    if driven:
        direction = [float(axis == other) for other in range(3)]
        structure.AddExcitation("source", exc_type=0, exc_val=direction).AddBox(low, high, priority=5)
        middle = nearest(across, y)
        structure.AddProbe("u", p_type=0, weight=-1).AddBox([low[0], middle, low[2]],
                                                            [high[0], middle, high[2]])
        low[axis] = high[axis] = (low[axis] + high[axis]) / 2
        structure.AddProbe("i", p_type=1, norm_dir=axis).AddBox(low, high)


def spectrum(probe: Path, frequency: float) -> complex:
    """One-sided, as openEMS transforms its fields."""
    rows = [line.split() for line in probe.read_text().splitlines() if not line.startswith("%")]
    step = float(rows[1][0]) - float(rows[0][0])
    return 2 * step * sum(float(value) * cmath.exp(-2j * math.pi * frequency * float(time))
                          for time, value in rows)


def pickup(board: Board, driven: Pad, refinement: float = 1) -> list[float]:
    """The pad's greatest voltage from 1 V/m at each of the board's frequencies."""
    frequencies = [1e6 * megahertz for megahertz in board.megahertz]
    mesh = mesh_of(board, refinement)
    # The Python bindings have no type annotations, and the lint runs without them.
    structure = import_module("CSXCAD").ContinuousStructure()
    solver = import_module("openEMS").openEMS(EndCriteria=REMAINING_ENERGY, MaxTime=LONGEST_RUN)
    solver.SetCSX(structure)
    # Well past the band: openEMS samples its fields for the top of this pulse, and they would alias.
    solver.SetGaussExcite(0.7 * frequencies[-1], 0.9 * frequencies[-1])
    solver.SetBoundaryCond([f"PML_{ABSORBER_CELLS}"] * 6)
    structure.GetGrid().SetDeltaUnit(1e-3)
    for name, lines in zip("xyz", mesh):
        structure.GetGrid().SetLines(name, lines)
    add_board(structure, board, mesh)
    for pad in board.pads:
        add_load(structure, board, mesh, pad, pad == driven)
    inset = ABSORBER_CELLS + 2
    surface = solver.CreateNF2FFBox(start=[lines[inset] for lines in mesh],
                                    stop=[lines[-1 - inset] for lines in mesh], frequency=frequencies)
    angles = [ANGLE_STEP * index for index in range(round(360 / ANGLE_STEP))]
    voltages = []
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        solver.Run(folder, numThreads=1)
        far = surface.CalcNF2FF(folder, frequencies, [angle for angle in angles if angle <= 180], angles)
        for frequency, e_theta, e_phi in zip(frequencies, far.E_theta, far.E_phi):
            # The best linear polarisation lies along the major axis of the ellipse; r is 1 m.
            major = math.sqrt((abs(e_theta)**2 + abs(e_phi)**2 + abs(e_theta**2 + e_phi**2)).max() / 2)
            # |V| = 4 pi r |E| / (omega mu0 |I|), where I is the source in parallel with the load.
            source = spectrum(Path(folder, "i"), frequency) + spectrum(Path(folder, "u"), frequency) / LOAD
            voltages.append(2 * major / (frequency * MU0 * abs(source)))
    return voltages
