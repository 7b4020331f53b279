"""Small cases, written as PSS/E writes them."""

from pathlib import Path

from network.engine.terms import Derate, Out

# Buses 1, 2 and 3 are a triangle of equal lines, with two circuits from 1 to 3. Buses 4 and 5 hang
# from 3. The Loads are 200, 60 and 40 MW at 3, 4 and 5, and 240 MW is made at 1 and 60 MW at 2.
EXAMPLE = (Path(__file__).parents[2] / "examples/network/network-model.raw").read_text()
MODEL_LOAD = {
    "code": "OAK_LD1",
    "load_zone": "LZ_NORTH",
    "model_equipment": "5-1",
    "load_connections": [{"name": "Oak 1", "line": "ELM_OAK_1", "load_zone": "LZ_NORTH"}],
    "rollover_plans": [
        {"primary": "5-4-1", "event": "Loss of voltage", "to_bus": "3", "percent": "75"}
    ],
}


def out(*branches):
    return Out(branches=frozenset(branches))


def derate(unit, *args, **options):
    return Out(derates=frozenset([Derate(unit, *args, **options)]))
