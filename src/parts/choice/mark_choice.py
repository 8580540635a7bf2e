from __future__ import annotations

import math
import re
from typing import Any

from answers import PART_TYPES, Mark, PartKind, UnreadableError, as_text, comparable, items_of, verdict
from mark_number import read_number


def value_of(text: Any) -> float:
    try:
        return read_number(as_text(text))[0]
    except UnreadableError:
        return math.nan


def option_meant(options: list[str], typed: Any) -> str | None:
    if as_text(typed) in options:
        return as_text(typed)
    letter = re.fullmatch(r"\(?([a-z])[.)]?", comparable(typed))
    lettered = options[ord(letter[1]) - 97] if letter and ord(letter[1]) - 97 < len(options) else None
    exact = [option for option in options if comparable(option, True) == comparable(typed, True)]
    found = exact or [option for option in options if comparable(option) == comparable(typed)]
    found = found or [option for option in options if value_of(option) == value_of(typed)]
    if found:
        return found[0] if len(found) == 1 and (exact or lettered in (None, found[0])) else None
    return lettered


def split_options(options: list[str], answer: Any) -> list[Any]:
    if not isinstance(answer, str) or option_meant(options, answer) is not None:
        return items_of(answer)
    are_letters = re.fullmatch("[a-z]([ ,]+[a-z])+", comparable(answer))
    return items_of(re.split("[ ,]+", comparable(answer)) if are_letters else answer.split(";"))


def options_picked(options: list[str], items: list[Any]) -> set[str | None]:
    return {None} if len(items) > 2 * len(options) else {option_meant(options, item) for item in items}


def mark_choice(part: dict[str, Any], answer: Any) -> Mark:
    picked = options_picked(part["options"], items_of(answer))
    if None in picked or len(picked) != 1:
        raise UnreadableError("Give one option's letter, or its text exactly.")
    return verdict(picked == set(part["values"]))


PART_TYPES["choice"] = PartKind(mark_choice, "text")
