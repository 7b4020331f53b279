"""A full N-1 on generated grids, beside lightsim2grid's two methods.

Each method runs in a process of its own, on one thread, and is timed in CPU seconds. Tieline is
timed from the case to the overloads, with a new dispatch for each branch that splits the grid.
lightsim2grid is timed only inside its own calls: building its grid and comparing its flows with
the ratings are left out, and it skips the branches that split the grid.
"""

import os

os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}

import argparse
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np
import psutil

from benchmarks import harness
from benchmarks.network_grid import generate
from network.engine.case import Case
from network.engine.screen import Screener
from network.engine.study import blocks
from tieline import memory

TARGET_RATIO = 1.0
TARGET_MEGABYTES = 1024
# lightsim2grid keeps every contingency's voltages and flows, so it is given this many at a time.
PEER_BATCH = 500
# Its LODF holds two dense matrices, and runs only if there is this much more memory than they take.
LODF_HEADROOM = 1.25


class Run(NamedTuple):
    seconds: float
    # Overloaded pairs of a branch and a contingency that does not split the grid.
    pairs: int


def tieline(case: Case) -> Run:
    start = time.process_time()
    study = Screener(case).study()
    overloading = study.overloads.contingencies
    seconds = time.process_time() - start
    meshed = overloading[~study.topology.bridges.is_bridge[overloading]]
    limits = study.grid.limit_b[:, None]
    pairs = sum(int((abs(study.flows_after(block)) > limits).sum()) for block in blocks(meshed))
    return Run(seconds, pairs)


class Peer:
    """The same grid and dispatch in lightsim2grid."""

    def __init__(self, case: Case) -> None:
        from lightsim2grid.algorithm import AlgorithmType
        from lightsim2grid.network import init_from_matpower

        study = Screener(case).study()
        self.limits = study.grid.limit_b
        self.meshed = np.flatnonzero(~study.topology.bridges.is_bridge)
        injections = study.balance.injections
        buses = [
            [bus.number, 3 if place == 0 else 1, -injections[place], 0, 0, 0, 1, 1, 0, 138, 1, 2, 0]
            for place, bus in enumerate(case.buses)
        ]
        branches = [
            [each.from_bus, each.to_bus, 0, each.reactance, 0, 0, 0, 0, 0, 0, 1, -360, 360]
            for each in case.branches
        ]
        slack = [[case.buses[0].number, 0, 0, 999, -999, 1, 100, 1, 9999, -9999]]
        tables = {"bus": buses, "gen": slack, "branch": branches}
        arrays: dict[str, Any] = {name: np.array(rows, float) for name, rows in tables.items()}
        self.grid = init_from_matpower(arrays | {"baseMVA": case.base_mva})
        self.algorithm = AlgorithmType.DC_KLU
        self.grid.change_algorithm(self.algorithm)
        self.voltages = np.ones(len(buses), complex)


def peer_lodf(case: Case) -> Run:
    peer = Peer(case)
    start = time.process_time()
    peer.grid.dc_pf(peer.voltages, 1, 1e-8)
    factors = peer.grid.get_lodf()
    seconds = time.process_time() - start
    flows = np.array(peer.grid.get_line_res1_full()[0])
    pairs = sum(
        int((abs(flows[:, None] + factors[:, block] * flows[block]) > peer.limits[:, None]).sum())
        for block in blocks(peer.meshed)
    )
    return Run(seconds, pairs)


def peer_analysis(case: Case) -> Run:
    from lightsim2grid.lightsim2grid_cpp import ContingencyAnalysisCPP

    peer = Peer(case)
    analysis = ContingencyAnalysisCPP(peer.grid)
    analysis.change_algorithm(peer.algorithm)
    seconds = 0.0
    pairs = 0
    for first in range(0, len(peer.meshed), PEER_BATCH):
        start = time.process_time()
        analysis.clear()
        analysis.add_multiple_n1(peer.meshed[first : first + PEER_BATCH].tolist())
        analysis.compute(peer.voltages, 1, 1e-8)
        flows = analysis.compute_power_flows()
        seconds += time.process_time() - start
        pairs += int((abs(flows) > peer.limits).sum())
    return Run(seconds, pairs)


def best_of(method: Callable[[Case], Run], case: Case, times: int) -> tuple[Run, float]:
    """The quickest run, and the peak megabytes of this process."""
    memory.tune()  # As every Tieline process does. The peers get it too.
    best = min(method(case) for _ in range(times))
    return best, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def compare(bus_count: int, spare_bytes: float) -> bool:
    """Prints one grid's table, and says whether the answers agree and the targets are met."""
    case = generate(bus_count)
    branch_count = len(case.branches)
    print(f"{bus_count:,} buses and {branch_count:,} branches\n")
    methods = {"Tieline": tieline, "lightsim2grid, contingency analysis": peer_analysis}
    lodf_bytes = 8 * branch_count * (branch_count + bus_count)
    if LODF_HEADROOM * lodf_bytes < spare_bytes:
        methods["lightsim2grid, LODF"] = peer_lodf
    else:
        print(f"lightsim2grid's LODF is left out: its matrices take {lodf_bytes / 2**30:.0f} GB.\n")
    runs = {}
    peaks = {}
    for name, method in methods.items():
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            times = 5 if bus_count <= 5000 else 1
            runs[name], peaks[name] = pool.submit(best_of, method, case, times).result()
    harness.table(
        ["", "CPU seconds", "Peak MB", "Overloaded pairs"],
        [[name, run.seconds, round(peaks[name]), run.pairs] for name, run in runs.items()],
    )
    ours = runs.pop("Tieline")
    ratio = ours.seconds / min(run.seconds for run in runs.values())
    print(
        f"Tieline takes {ratio:.2f} of the fastest method's time. The target is {TARGET_RATIO}.\n"
    )
    agrees = all(run.pairs == ours.pairs for run in runs.values())
    return agrees and ratio <= TARGET_RATIO and peaks["Tieline"] < TARGET_MEGABYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--buses", type=int, nargs="+", default=[2000, 20_000])
    parser.add_argument("--spare-gb", type=float, help="memory to use; all that is free by default")
    asked = parser.parse_args()
    spare_bytes = asked.spare_gb * 2**30 if asked.spare_gb else psutil.virtual_memory().available
    results = [compare(bus_count, spare_bytes) for bus_count in asked.buses]
    if not all(results):
        sys.exit("The overloads differ, or a target was missed.")


if __name__ == "__main__":
    main()
