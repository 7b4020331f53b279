"""A generated grid of any size, shaped like a real one."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import Delaunay

from network.engine.case import Branch, Bus, Case, Load, Unit
from network.engine.screen import Screener

# As in Texas A&M's synthetic Texas grid, which has 1.6 branches a bus.
BRANCHES_PER_BUS = 1.6
UNIT_SHARE = 0.2
BACKBONE_SHARE = 0.06


def generate(bus_count: int, seed: int = 1) -> Case:
    """A 138 kV mesh under a 345 kV backbone. Each unit has its own bus and step-up transformer."""
    dice = np.random.default_rng(seed)
    unit_count = int(bus_count * UNIT_SHARE)
    meshed = bus_count - unit_count
    points = dice.random((meshed, 2)) * meshed**0.5

    backbone = _neighbors(points[: int(meshed * BACKBONE_SHARE)])
    backbone = backbone[dice.random(len(backbone)) < 0.7]
    near = _neighbors(points)
    lengths = _lengths(points, near)
    tree = minimum_spanning_tree(coo_array((lengths, near.T), (meshed, meshed))).tocoo()
    in_tree = np.isin(
        near[:, 0] * meshed + near[:, 1], tree.row.astype(np.int64) * meshed + tree.col
    )
    mesh_count = int(bus_count * BRANCHES_PER_BUS) - unit_count - len(backbone)
    mesh = near[np.argsort(np.where(in_tree, 0, lengths * dice.uniform(1, 3, len(near))))]
    mesh = mesh[:mesh_count]
    step_ups = np.column_stack([np.arange(meshed, bus_count), dice.integers(0, meshed, unit_count)])

    ends = np.vstack([mesh, backbone, step_ups]) + 1
    reactances = np.concatenate(
        [
            0.005 + 0.03 * _lengths(points, mesh),
            0.002 + 0.004 * _lengths(points, backbone),
            np.full(unit_count, 0.08),
        ]
    )
    branches = [
        Branch(f"{start}-{end}-{place}", "line", start, end, reactance)
        for place, ((start, end), reactance) in enumerate(
            zip(ends.tolist(), reactances.tolist(), strict=True)
        )
    ]
    outputs = dice.uniform(20, 300, unit_count).tolist()
    units = [
        Unit(f"{bus}-1", bus, mw, mw * dice.uniform(1, 1.4))
        for bus, mw in enumerate(outputs, meshed + 1)
    ]
    shares = dice.dirichlet(np.full(meshed, 2)) * sum(outputs) * 0.98
    loads = [Load(f"{bus}-1", bus, mw) for bus, mw in enumerate(shares.tolist(), 1)]
    buses = tuple(Bus(number, f"BUS {number}", 138) for number in range(1, bus_count + 1))

    # Rated so that nothing is overloaded until a contingency, and then only a few branches.
    unrated = Case(100, buses, tuple(branches), tuple(units), tuple(loads))
    ratings = (150 + 1.5 * abs(Screener(unrated).study().flows)).round().tolist()
    rated = (each._replace(rate_a=mw) for each, mw in zip(branches, ratings, strict=True))
    return Case(100, buses, tuple(rated), tuple(units), tuple(loads))


def _neighbors(points: np.ndarray) -> np.ndarray:
    triangles = Delaunay(points).simplices.astype(np.int64)
    sides = np.vstack([triangles[:, [0, 1]], triangles[:, [1, 2]], triangles[:, [0, 2]]])
    return np.unique(np.sort(sides, axis=1), axis=0)


def _lengths(points: np.ndarray, pairs: np.ndarray) -> np.ndarray:
    return np.linalg.norm(points[pairs[:, 0]] - points[pairs[:, 1]], axis=1)
