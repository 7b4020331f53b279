"""What the free text of a Dispatch Instruction plainly says.

Words can be put in endless ways, so finding no order here never shows that there is none.
"""

import re
from decimal import Decimal

OFF_LINE_WORDS = re.compile(
    r"\b(off[- ]?line|shut ?(it )?(down|off)|trip|disconnect|de-?commit|de-?synchroni[sz]e"
    r"|stop (the unit|generating|running)|(come|go|take it|take the unit) off)(p?ed|d)?\b",
    re.IGNORECASE,
)
OFF_LINE_STATES = ("off", "offns", "out", "out of service", "down", "stop", "stopped", "open")
LEVEL_IN_WORDS = re.compile(
    r"(?:(?:(?:go|move|ramp|raise|lower|reduce|hold)(?: output| up| down)? )?(?:to|at) )?"
    r"(-?(?:[0-9]{1,3}(?:,[0-9]{3}){1,2}|[0-9]{1,9})(?:\.[0-9]+)?) ?MW\.?",
    re.IGNORECASE,
)
_CLAUSE = r"(^|[.,;:]|\b(and|then|please)\b)\s*"
_UNIT = r"(it|(the )?(unit|generator|plant|resource))"
_OFF_LINE_ORDER = re.compile(
    rf"{_CLAUSE}((come|go|take {_UNIT}) off|shut {_UNIT} (down|off)|open the generator breaker"
    rf"|remove {_UNIT} from service|(cease|stop) (generati\w+|running)"
    rf"|(shut ?(down|off)|trip|disconnect|de-?commit|de-?synchroni[sz]e|stop)"
    rf"( {_UNIT}| now| and|(?=\s*([.,;]|$))))\b",
    re.IGNORECASE,
)
_DENIAL = re.compile(rf"\b(not|never|don't|without) (go |to )?{OFF_LINE_WORDS.pattern}", re.I)


def level_in(words: str) -> Decimal | None:
    """The MW, if the words give a level and nothing else."""
    written = LEVEL_IN_WORDS.fullmatch(words.strip())
    return Decimal(written[1].replace(",", "")) if written else None


def mentions_off_line(words: str) -> bool:
    return bool(OFF_LINE_WORDS.search(_DENIAL.sub("", words)))


def is_off_line_state(state: str) -> bool:
    return state.strip(" .").lower() in OFF_LINE_STATES or mentions_off_line(state)


def is_off_line_order(detail: str) -> bool:
    """Whether a clause is an order such as "shut down", and not a mention of one."""
    return bool(_OFF_LINE_ORDER.search(detail))
