"""Small boards, each described once for both KiCad's file and openEMS. Lengths are in mm.

All copper is bounded by lines along x and y, so that a rectangular mesh holds it.
"""

from dataclasses import dataclass, replace

Point = tuple[float, float]

PERMITTIVITY = 4.4
VIA_DRILL = 0.8
VIA_SIZE = 1.0
NETS = ["", "GND", "SIG", "OTHER"]


@dataclass(frozen=True)
class Box:
    left: float
    top: float
    right: float
    bottom: float

    def corners(self) -> list[Point]:
        return [(self.left, self.top), (self.right, self.top), (self.right, self.bottom),
                (self.left, self.bottom)]


def around(start: Point, end: Point, margin: float) -> Box:
    return Box(min(start[0], end[0]) - margin, min(start[1], end[1]) - margin,
               max(start[0], end[0]) + margin, max(start[1], end[1]) + margin)


@dataclass(frozen=True)
class Pour:
    layer: str
    # It starts at the top of its left side, and ends at the bottom of that side.
    outline: list[Point]
    holes: tuple[Box, ...] = ()

    def polygon(self) -> list[Point]:
        """As KiCad stores a fill: each hole hangs on a cut of no width."""
        points = list(self.outline)
        for hole in sorted(self.holes, key=lambda hole: -hole.top):
            entry = (self.outline[0][0], hole.top)
            first, *others = hole.corners()
            points += [entry, first, *reversed(others), first, entry]
        return points


@dataclass(frozen=True)
class Track:
    layer: str
    path: list[Point]
    width: float
    net: str = "SIG"


@dataclass(frozen=True)
class Pad:
    """A square pad, with 50 ohm to the ground on the layer `ground`."""
    at: Point
    layer: str
    ground: str
    size: float
    net: str = "SIG"
    # False where symmetry gives it the figure of another pad.
    driven: bool = True
    # For ground on the pad's own layer: the width of the gap, negative if it is on the left.
    gap: float = 0


@dataclass(frozen=True)
class Dielectric:
    thickness: float
    loss_tangent: float = 0


@dataclass(frozen=True)
class Board:
    outline: list[Point]
    pours: list[Pour]
    tracks: list[Track]
    pads: list[Pad]
    vias: tuple[tuple[Point, str], ...] = ()
    dielectrics: tuple[Dielectric, ...] = (Dielectric(1.6),)
    megahertz: tuple[int, ...] = tuple(range(300, 3001, 100))
    # The mesh's step at the edges of tracks.
    finest: float = 0.5
    allowed_db: tuple[float, float] = (1.5, 3.5)

    def layers(self) -> list[str]:
        return ["F.Cu", *(f"In{i}.Cu" for i in range(1, len(self.dielectrics))), "B.Cu"]

    def depth(self, layer: str) -> float:
        return sum(part.thickness for part in self.dielectrics[:self.layers().index(layer)])


def end_pads(track: Track, ground: str) -> list[Pad]:
    """For a track whose two ends are alike."""
    first = Pad(track.path[0], track.layer, ground, track.width, track.net, track.net == "SIG")
    return [first, replace(first, at=track.path[-1], driven=False)]


def microstrip(outline: list[Point], path: list[Point]) -> Board:
    track = Track("F.Cu", path, 2)
    return Board(outline, [Pour("B.Cu", outline)], [track], end_pads(track, "B.Cu"))


def solid() -> Board:
    board = microstrip(Box(0, 0, 100, 60).corners(), [(20, 30), (80, 30)])
    return replace(board, megahertz=(80, 100, 125, 150, 200, 250, *board.megahertz))


def high_band() -> Board:
    board = microstrip(Box(0, 0, 120, 60).corners(), [(40, 24), (80, 24)])
    return replace(board, megahertz=tuple(range(3000, 6001, 200)))


def high_slot() -> Board:
    board = solid()
    return replace(board, pours=[Pour("B.Cu", board.outline, (Box(49, 15, 51, 45),))],
                   megahertz=tuple(range(2000, 5001, 200)))


def bent() -> Board:
    board = microstrip(Box(0, 0, 100, 60).corners(), [(20, 45), (20, 25), (50, 25), (80, 25), (80, 45)])
    return replace(board, tracks=[*board.tracks, Track("F.Cu", [(50, 25), (50, 10)], 2)],
                   pads=[*board.pads, Pad((50, 10), "F.Cu", "B.Cu", 2)])


def l_shaped() -> Board:
    return microstrip([(0, 0), (80, 0), (80, 40), (40, 40), (40, 80), (0, 80)],
                      [(68, 28), (28, 28), (28, 68)])


def four_layers() -> Board:
    outline = Box(0, 0, 80, 50).corners()
    antipad = around((40, 25), (40, 25), 1)
    stitches = [(40, 17), *((x, y) for x in (10, 70) for y in (8, 42))]
    return Board(outline, [Pour(layer, outline, (antipad,)) for layer in ("In1.Cu", "In2.Cu")],
                 [Track("F.Cu", [(15, 25), (40, 25)], 1), Track("B.Cu", [(40, 25), (65, 25)], 1)],
                 [Pad((15, 25), "F.Cu", "In1.Cu", 1), Pad((65, 25), "B.Cu", "In2.Cu", 1, driven=False)],
                 vias=(*((at, "GND") for at in stitches), ((40, 25), "SIG")),
                 dielectrics=(Dielectric(0.5), Dielectric(0.6, 0.02), Dielectric(0.5)), finest=0.33)


def near_stitch() -> Board:
    board = four_layers()
    return replace(board, vias=(((40, 23.1), "GND"), *board.vias[1:]))


def poured() -> Board:
    outline = Box(0, 0, 80, 50).corners()
    signal = Track("F.Cu", [(15, 25), (65, 25)], 2)
    crossing = Track("B.Cu", [(40, 10), (40, 40)], 1, "OTHER")
    pours = [Pour(track.layer, outline, (around(track.path[0], track.path[1], track.width / 2 + 0.5),))
             for track in (signal, crossing)]
    stitches = [(x, y) for x in (8, 30, 50, 72) for y in (5, 18, 45)]
    return Board(outline, pours, [signal, crossing],
                 end_pads(signal, "B.Cu") + end_pads(crossing, "F.Cu"),
                 vias=tuple((at, "GND") for at in stitches), dielectrics=(Dielectric(1.6, 0.02),),
                 finest=0.4, allowed_db=(2, 5))


def poured_whole() -> Board:
    board = poured()
    return replace(board, pours=[board.pours[0], Pour("B.Cu", board.outline)],
                   tracks=board.tracks[:1], pads=board.pads[:2])


def coplanar() -> Board:
    outline = Box(0, 0, 80, 50).corners()
    track = Track("F.Cu", [(15, 25), (65, 25)], 2)
    left, right = end_pads(track, "F.Cu")
    return Board(outline, [Pour("F.Cu", outline, (around(left.at, right.at, 1.5),))], [track],
                 [replace(left, gap=-0.5), replace(right, gap=0.5)], finest=0.3)


def split() -> Board:
    board = microstrip(Box(0, 0, 100, 60).corners(), [(20, 30), (80, 30)])
    halves: list[Point] = [(0, 0), (49, 0), (49, 10), (51, 10), (51, 0), (100, 0), (100, 60),
                           (51, 60), (51, 14), (49, 14), (49, 60), (0, 60)]
    return replace(board, pours=[Pour("B.Cu", halves)])


BOARDS = {"solid": solid(), "high-band": high_band(), "high-slot": high_slot(), "bent": bent(),
          "l-shaped": l_shaped(), "four-layers": four_layers(), "near-stitch": near_stitch(),
          "poured": poured(),
          "poured-whole": poured_whole(), "coplanar": coplanar(), "split": split()}


def points_text(points: list[Point]) -> str:
    return "(pts " + " ".join(f"(xy {x:g} {y:g})" for x, y in points) + ")"


def pad_text(number: int, size: float, layer: str, net: str) -> str:
    return (f'\n  (pad "{number}" smd rect (at 0 0) (size {size:g} {size:g}) (layers "{layer}")'
            f' (net {NETS.index(net)} "{net}"))')


def footprint_text(reference: str, at: Point, layer: str, pads: str) -> str:
    return (f' (footprint "test:part" (layer "{layer}") (at {at[0]:g} {at[1]:g})'
            f' (property "Reference" "{reference}"){pads})')


def stackup_text(board: Board) -> str:
    copper = [f'(layer "{layer}" (type "copper") (thickness 0.035))' for layer in board.layers()]
    entries = [copper[0]]
    for index, part in enumerate(board.dielectrics, 1):
        entries += [f'(layer "dielectric {index}" (type "core") (thickness {part.thickness:g})'
                    f' (epsilon_r {PERMITTIVITY}) (loss_tangent {part.loss_tangent:g}))', copper[index]]
    return " (setup (stackup " + "\n  ".join(entries) + "))"


def kicad_text(board: Board) -> str:
    layers = [f'({31 if name == "B.Cu" else index} "{name}" signal)'
              for index, name in enumerate(board.layers())]
    lines = ['(kicad_pcb (version 20240108) (generator "pcbnew")',
             f' (general (thickness {board.depth("B.Cu"):g}))',
             f' (layers {" ".join(layers)} (44 "Edge.Cuts" user))',
             stackup_text(board),
             "".join(f' (net {index} "{net}")' for index, net in enumerate(NETS)),
             f' (gr_poly {points_text(board.outline)} (layer "Edge.Cuts") (width 0.1))']
    for index, pad in enumerate(board.pads, 1):
        pads = pad_text(1, pad.size, pad.layer, pad.net)
        if pad.ground != pad.layer and not pad.ground.startswith("In"):
            pads += pad_text(2, pad.size, pad.ground, "GND")
        lines.append(footprint_text(f"U{index}", pad.at, pad.layer, pads))
    # A pad of its own, so that the ground is not floating copper on any board.
    grounds = [at for at, net in board.vias if net == "GND"]
    lines.append(footprint_text("TP1", grounds[0] if grounds else (5, 5), "F.Cu", pad_text(
        1, VIA_SIZE, "F.Cu" if grounds else board.pours[0].layer, "GND")))
    for track in board.tracks:
        for start, end in zip(track.path, track.path[1:]):
            lines.append(f' (segment (start {start[0]:g} {start[1]:g}) (end {end[0]:g} {end[1]:g})'
                         f' (width {track.width:g}) (layer "{track.layer}") (net {NETS.index(track.net)}))')
    for (x, y), net in board.vias:
        lines.append(f' (via (at {x:g} {y:g}) (size {VIA_SIZE:g}) (drill {VIA_DRILL:g})'
                     f' (layers "F.Cu" "B.Cu") (net {NETS.index(net)}))')
    for pour in board.pours:
        lines += [f' (zone (net 1) (net_name "GND") (layer "{pour.layer}") (fill yes)'
                  f' (polygon {points_text(pour.outline)})',
                  f'  (filled_polygon (layer "{pour.layer}") {points_text(pour.polygon())}))']
    return "\n".join([*lines, ")", ""])
