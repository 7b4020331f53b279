"""Places a few dozen buses and their labels on a canvas."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]

WIDTH = 960
HEIGHT = 560
MARGIN = np.array([90.0, 44.0])
ROOM = np.array([WIDTH, HEIGHT]) - 2 * MARGIN
# Buses are kept this far apart, which is more sideways because labels are wide.
SPACING = np.array([92.0, 58.0])
# A bus is kept this far from the branches that pass it.
CLEARANCE = 28
TAG_ROOM = np.array([72.0, 22.0])
MILES_PER_DEGREE = 69.05
CHARACTER_WIDTH = 7.0
LINE_HEIGHT = 13
LABEL_GAP = 10


class Label(NamedTuple):
    """Where the first of its two lines is anchored."""

    x: int
    y: int
    anchor: str


def on_map(
    count: int, links: Sequence[tuple[int, int]], places: Mapping[int, tuple[float, float]]
) -> tuple[Points, float]:
    """The points with north up, and the pixels to a mile.

    `places` has the latitude and longitude of most. The others sit among their neighbors.
    """
    known = np.array(list(places))
    latitudes, longitudes = np.array(list(places.values())).T
    east = longitudes * math.cos(math.radians(latitudes.mean()))
    points = np.zeros((count, 2))
    points[known] = MILES_PER_DEGREE * np.column_stack([east, -latitudes])
    hops = _hops(count, links)
    for unknown in sorted(set(range(count)) - places.keys()):
        distances = hops[unknown, known]
        points[unknown] = points[known[distances == distances.min()]].mean(axis=0)
    scale = float(((ROOM - SPACING) / np.maximum(np.ptp(points, axis=0), 1e-6)).min())
    points = points * scale
    # The buses of one station share a point. They fan out around it as a schematic has them.
    same_place = (points[:, None] == points).all(axis=2)
    shape = _by_hops(hops)
    points += (shape - same_place @ shape / same_place.sum(axis=1, keepdims=True)) * SPACING
    return _untangled(_centered(points), links), scale


def as_schematic(count: int, links: Sequence[tuple[int, int]]) -> Points:
    points = _by_hops(_hops(count, links))
    scales = np.minimum(ROOM / np.maximum(np.ptp(points, axis=0), 1e-6), 2.5 * SPACING)
    return _untangled(_centered(points * scales), links)


def _by_hops(hops: Points) -> Points:
    """Points whose distances follow the number of branches between them (stress majorization)."""
    count = len(hops)
    centering = np.eye(count) - 1 / count
    sizes, axes = np.linalg.eigh(-centering @ hops**2 @ centering / 2)
    points = _nudges(count) / 20
    points[:, : min(count, 2)] += (axes * np.sqrt(np.maximum(sizes, 0)))[:, ::-1][:, :2]
    weights = 1 / np.maximum(hops, 1) ** 2 * (hops > 0)
    inverse = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(120):
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        pull = weights * hops / np.maximum(distances, 1e-9)
        points = inverse @ (np.diag(pull.sum(axis=1)) - pull) @ points
    # The long way goes across the page.
    return points @ np.linalg.eigh(points.T @ points).eigenvectors[:, ::-1]


def _hops(count: int, links: Sequence[tuple[int, int]]) -> Points:
    hops = np.full((count, count), np.inf)
    for start, end in links:
        hops[start, end] = hops[end, start] = 1
    np.fill_diagonal(hops, 0)
    for through in range(count):
        hops = np.minimum(hops, hops[:, through, None] + hops[through])
    is_joined = np.isfinite(hops)
    return np.where(is_joined, hops, hops[is_joined].max() + 1)


def _nudges(count: int) -> Points:
    """A different direction for each point, so that those which coincide can part."""
    angles = np.arange(count) * math.pi * (3 - math.sqrt(5))
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _centered(points: Points) -> Points:
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    return points - middle + MARGIN + ROOM / 2


def _spread(points: Points) -> Points:
    """Pushes apart the points that crowd each other, such as the buses of one station."""
    points = points + _nudges(len(points))
    for _ in range(200):
        apart = (points[:, None] - points) / SPACING
        distances = np.maximum(np.linalg.norm(apart, axis=2), 1e-9)
        crowding = np.maximum(1 - distances, 0) / distances
        push = (apart * crowding[:, :, None]).sum(axis=1) * SPACING / 4
        points = np.clip(points + push, MARGIN, MARGIN + ROOM)
        if np.abs(push).max() < 0.1:
            break
    return points


def _untangled(homes: Points, links: Sequence[tuple[int, int]]) -> Points:
    """Spreads the points, and then moves each in turn to the clearest spot near its home."""
    points = _spread(homes)
    pairs = np.unique(np.sort(np.array(links, np.intp).reshape(-1, 2), axis=1), axis=0)
    angles = np.arange(12) * math.pi / 6
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) * SPACING
    offsets = np.vstack([[0, 0], ring / 3, ring, ring * 1.7])
    for _ in range(4):
        for moving, home in enumerate(homes):
            spots = np.clip(home + offsets, MARGIN, MARGIN + ROOM)
            spots = np.vstack([points[moving], spots])
            strayed = (((spots - home) / SPACING) ** 2).sum(axis=1)
            points[moving] = spots[(strayed / 4 + _clutter(spots, moving, points, pairs)).argmin()]
    return points


def _clutter(spots: Points, moving: int, points: Points, pairs: NDArray[np.intp]) -> Points:
    """How cluttered the drawing would be, for each spot: crowded buses, buses that lie on a branch,
    and branches that cross.
    """
    others = np.delete(np.arange(len(points)), moving)
    apart = np.linalg.norm((spots[:, None] - points[others]) / SPACING, axis=2)
    cost = 20 * np.maximum(1 - apart, 0).sum(axis=1)
    is_own = (pairs == moving).any(axis=1)
    rest = pairs[~is_own]
    cost += _grazes(spots[:, None], points[rest[:, 0]], points[rest[:, 1]]).sum(axis=1)
    for neighbor in pairs[is_own].sum(axis=1) - moving:
        end = points[neighbor]
        cost += _grazes(points[others[others != neighbor]], spots[:, None], end).sum(axis=1)
        firsts, seconds = points[rest[(rest != neighbor).all(axis=1)].T]
        start = spots[:, None]
        parts_them = _side(start, end, firsts) * _side(start, end, seconds) < 0
        is_parted = _side(firsts, seconds, start) * _side(firsts, seconds, end) < 0
        cost += 1.5 * (parts_them & is_parted).sum(axis=1)
    return cost


def _grazes(point: Points, start: Points, end: Points) -> Points:
    """A cost that rises as the point nears the segment."""
    along = end - start
    share = ((point - start) * along).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-9)
    nearest = start + np.clip(share, 0, 1)[..., None] * along
    return 6 * np.maximum(1 - np.linalg.norm(point - nearest, axis=-1) / CLEARANCE, 0)


def _side(start: Points, end: Points, point: Points) -> Points:
    """A cross product. Its sign tells on which side of the line the point lies."""
    along = end - start
    toward = point - start
    return along[..., 0] * toward[..., 1] - along[..., 1] * toward[..., 0]


def clearest(spots: Points, taken: Points) -> Points:
    """The first spot with room for a tag, or else the one with most room."""
    room = np.abs((spots[:, None] - taken) / TAG_ROOM).max(axis=2).min(axis=1)
    return spots[np.minimum(room, 1).argmax()]


def labels(points: Points, lengths: Sequence[int], *, lines: Points, taken: Points) -> list[Label]:
    """Puts each label on the side of its bus where it covers least.

    `lengths` are in characters. `lines` are points along the branches, and `taken` are points that
    should not be covered at all.
    """
    placed = []
    height = 2 * LINE_HEIGHT
    taken = np.vstack([points, taken])
    # The middles and half sizes of the labels so far.
    middles = np.zeros((0, 2))
    halves = np.zeros((0, 2))
    sides = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)]
    for point, length in zip(points, lengths, strict=True):
        half = np.array([length * CHARACTER_WIDTH, height]) / 2
        gaps = [LABEL_GAP * (0.7 if all(side) else 1.2) for side in sides]
        centers = point + np.array(sides) * (half + np.array(gaps)[:, None])
        costs = _covered(centers, half, lines) + 80 * _covered(centers, half + 4, taken)
        overlaps = (np.abs(centers[:, None] - middles) < half + halves).all(axis=2).sum(axis=1)
        costs += 300 * overlaps
        is_outside = (centers - half < 0) | (centers + half > [WIDTH, HEIGHT])
        best = int((costs + 1000 * is_outside.any(axis=1)).argmin())
        across, _ = sides[best]
        x, y = centers[best]
        anchor = {0: "middle", 1: "start", -1: "end"}[across]
        placed.append(Label(round(x - across * half[0]), round(y - 3), anchor))
        if length:
            middles = np.vstack([middles, centers[best]])
            halves = np.vstack([halves, half])
            grid = np.stack(np.meshgrid(np.linspace(-1, 1, 7), [-1, 0, 1]), axis=-1)
            taken = np.vstack([taken, centers[best] + half * grid.reshape(-1, 2)])
    return placed


def _covered(centers: Points, half: Points, points: Points) -> NDArray[np.intp]:
    return (np.abs(centers[:, None] - points) <= half).all(axis=2).sum(axis=1)
