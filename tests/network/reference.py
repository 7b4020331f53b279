"""The screen's findings, worked the slow way from any source of flows.

`flows(out)` gives each live branch's MW by name, from a power flow of its own.
"""

import numpy as np
import pytest


def overload_findings(case, flows, already_out, request):
    """By branch: its MW if it is overloaded, and the size of its worst overload after a loss."""
    ratings = {each.name: (each.rate_a, each.rate_b or each.rate_a) for each in case.branches}

    def over(lost, which):
        now = flows(already_out | request | lost)
        before = flows(already_out | lost)
        for name, mw in now.items():
            rating = ratings[name][which]
            if rating and abs(mw) > rating + 0.01 and abs(mw) - abs(before[name]) > rating / 50:
                yield name, mw

    found = dict(over(set(), 0))
    worst = {}
    for contingency in {name.partition(":")[0] for name in flows(already_out | request)}:
        for name, mw in over({contingency}, 1):
            worst[name] = max(worst.get(name, 0), abs(mw))
    return found, worst


def live_buses(case, out):
    pieces = {bus.number: {bus.number} for bus in case.buses}
    for branch in case.branches:
        if branch.in_service and branch.name.partition(":")[0] not in out:
            joined = pieces[branch.from_bus] | pieces[branch.to_bus]
            pieces |= dict.fromkeys(joined, joined)
    return max(pieces.values(), key=lambda piece: sum(bus > 0 for bus in piece))


def dense_flows(case, out, load_scale=1.0):
    """By bisection on k, and one dense solve. The units must be able to cover the Load."""
    live = sorted(live_buses(case, out))
    at = {bus: place for place, bus in enumerate(live)}
    units = [unit for unit in case.units if unit.bus in at]
    injections = np.zeros(len(live))
    for load in case.loads:
        if load.bus in at:
            injections[at[load.bus]] -= load.mw * load_scale
    low, high = 0.0, 10.0
    for _ in range(50):
        k = (low + high) / 2
        made = sum(min(unit.max_mw, k * unit.output_mw) for unit in units)
        low, high = (k, high) if made + injections.sum() < 0 else (low, k)
    assert k < 9.9, "The case is short of capacity."
    for unit in units:
        injections[at[unit.bus]] += min(unit.max_mw, k * unit.output_mw)
    branches = [
        each
        for each in case.branches
        if each.in_service and each.from_bus in at and each.name.partition(":")[0] not in out
    ]
    incidence = np.zeros((len(branches), len(live)))
    for row, each in enumerate(branches):
        incidence[row, [at[each.from_bus], at[each.to_bus]]] = 1, -1
    stiffness = np.array([case.base_mva / each.reactance for each in branches])
    shifts = np.radians([each.shift_degrees for each in branches])
    matrix = incidence.T @ (stiffness[:, None] * incidence)
    sides = injections + incidence.T @ (stiffness * shifts)
    angles = np.append(0, np.linalg.solve(matrix[1:, 1:], sides[1:]))
    mw = stiffness * (incidence @ angles - shifts)
    return {each.name: flow for each, flow in zip(branches, mw, strict=True)}


def assert_same_overloads(screening, case, flows, already_out, request):
    base, worst = overload_findings(case, flows, already_out, request)
    ours = {f.element: f for f in screening.findings if f.kind in ("n1_new", "n1_worsened")}
    assert {name: abs(f.mw) for name, f in ours.items()} == pytest.approx(worst, abs=0.01)
    for name, finding in ours.items():
        lost = {finding.contingency}
        assert finding.mw == pytest.approx(flows(already_out | request | lost)[name], abs=0.01)
        before = flows(already_out | lost)[name]
        assert finding.mw_without == pytest.approx(before, abs=0.01)
        assert (finding.kind == "n1_worsened") == (abs(before) > finding.rating + 0.01)
    overloads = {f.element: f.mw for f in screening.findings if f.kind == "overload"}
    assert overloads == pytest.approx(base, abs=0.01)
    return len(ours) + len(overloads)
