"""A seeded grid with every kind of branch, written in any version of PSS/E RAW."""

import random

MESHED = 24
OWNERS = "1,1,0,1,0,1,0,1"


def _ratings(mw, version):
    return ",".join([str(mw), str(round(mw * 1.1)), *["0"] * (1 if version == 33 else 10)])


def _winding(ratio, shift, mw, version):
    control = "0,0,0" if version == 35 else "0,0"
    return f"{ratio},0,{shift},{_ratings(mw, version)},{control},1.1,0.9,1.1,0.9,33,0,0,0,0"


def raw_case(seed, version):
    """A ring with chords, spurs, switches, phase shifters and three-winding transformers."""
    dice = random.Random(seed)
    ring = list(range(1, MESHED + 1))
    spurs = list(range(MESHED + 1, MESHED + 7))
    tertiaries = [MESHED + 7, MESHED + 8, MESHED + 9]
    buses = ring + spurs + tertiaries
    pairs = [(bus, bus % MESHED + 1) for bus in ring]
    pairs += [dice.sample(ring, 2) for _ in range(7)]
    pairs += [(dice.randrange(1, spur), spur) for spur in spurs]

    def reactance():
        return round(dice.uniform(0.02, 0.12), 4)

    def rating():
        return dice.randrange(25, 110)

    def line(start, end, circuit, x):
        name = "" if version == 33 else "'',"
        ratings = _ratings(rating(), version)
        return f"{start},{end},'{circuit}',0,{x},0,{name}{ratings},0,0,0,0,1,1,0,1,1"

    lines = [line(*pair, circuit, reactance()) for circuit, pair in enumerate(pairs, 1)]
    # A series capacitor, and the line that it compensates.
    lines += [line(3, 34, "SC", -0.02), line(34, 15, "SC", 0.09)]
    buses.append(34)
    switches = []
    for circuit in ("@1", "*2"):
        start, end = dice.sample(ring, 2)
        if version == 33:
            lines.append(line(start, end, circuit, 0.0001))
        else:
            ratings = _ratings(rating(), version)
            switches.append(f"{start},{end},'{circuit}',0.0001,{ratings},1,1,1,2,''")

    transformers = []
    for shift in (0, 6, -4):
        start, end = dice.sample(ring, 2)
        transformers += [
            f"{start},{end},0,'T{abs(shift)}',1,2,1,0,0,2,'',1,{OWNERS},''",
            f"0,{reactance()},{dice.choice([50, 100, 250])}",
            _winding(dice.choice([0.95, 1.05]), shift, rating(), version),
            f"{dice.choice([1, 1.025])},0",
        ]
    # Two tertiaries hang from one transformer, one from two, and the last is in the ring.
    thirds = [tertiaries[0], tertiaries[1], tertiaries[2], tertiaries[2], None]
    for number, third in enumerate(thirds):
        first, second, spare = dice.sample(ring, 3)
        status = 2 if number == 3 else 1
        transformers += [
            f"{first},{second},{third or spare},'W{number}',1,1,1,0,0,2,'',{status},{OWNERS},''",
            ",".join(f"0,{reactance() + 0.05:.4f},100" for _ in range(3)) + ",1,0",
            *(
                _winding(dice.choice([1, 1.04]), dice.choice([0, 0, 3]), rating(), version)
                for _ in "123"
            ),
        ]

    tail = ",0,0,0" if version > 33 else ""
    loads = [
        f"{bus},'1',1,1,1,{dice.randrange(10, 50)},0,0,0,0,0,1,1,0{tail}"
        for bus in buses
        if bus % 4 and bus != 34
    ]
    units = []
    regulated = "0,0" if version == 35 else "0"
    for bus in (1, 5, 9, 12, 16, 20, spurs[0], spurs[3], tertiaries[1]):
        mw = dice.randrange(70, 130)
        max_mw = mw + dice.choice([0, 10, 120])
        rest = "0,0,1,1" if version == 35 else "0,1,1"
        units.append(f"{bus},'1',{mw},0,99,-99,1,{regulated},100,0,1,0,0,1,1,100,{max_mw},{rest}")

    sections = {
        "SYSTEM-WIDE": [],
        "BUS": [f"{bus},'B{bus}',138,{3 if bus == 1 else 1},1,1,1,1,0" for bus in buses],
        "LOAD": loads,
        "FIXED SHUNT": [],
        "GENERATOR": units,
        "BRANCH": lines,
        "SYSTEM SWITCHING DEVICE": switches,
        "TRANSFORMER": transformers,
    }
    if version == 33:
        del sections["SYSTEM-WIDE"], sections["SYSTEM SWITCHING DEVICE"]
    written = [f"0, 100.0, {version}, 0, 0, 60.0", "Generated", ""]
    for name, records in sections.items():
        written += [*records, f"0 / END OF {name} DATA"]
    return "\n".join([*written, "Q", ""])
