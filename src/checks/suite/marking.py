"""Marks a program's output exactly as TestBank's server does, with the standard library alone."""

from __future__ import annotations

import math
import re
import sys
import unicodedata
from typing import Any, NamedTuple

SURPLUS_ITEMS = 1000
HOW = "Write one number, such as 0.25, 1/4 or 2.5e-1."
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
QUOTED = re.compile(r""""((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'""")
DECIMAL = re.compile(
    r"([-+]?) ?([0-9.,][0-9.,'’_ ]*?)"
    r"(?:[eE]([-+]?[0-9]{1,4})| ?[xX×*·⋅] ?10 ?(?:\^|\*\*) ?[({]?([-+]?[0-9]{1,4})[)}]?)?"
)


class UnreadableError(Exception):
    """The answer cannot be read. The message says how to write it."""


class Mark(NamedTuple):
    result: str
    message: str | None = None


def flatten(value: Any) -> list[Any]:
    return [item for inner in value for item in flatten(inner)] if isinstance(value, list) else [value]


def as_text(value: Any) -> str:
    """A number as JSON from the server has it."""
    return re.sub(r"e([-+])0", r"e\1", repr(value)) if isinstance(value, float) else str(value)


def answer_key(exercise: dict[str, Any], solutions: Any) -> list[dict[str, Any]]:
    """Each part, with its solution under `values`."""
    given = exercise.get("parts") or [None] * (len(exercise["questions"]) or 1)
    entries = solutions if isinstance(solutions, list) else [solutions]
    if len(given) == 1 and len(entries) != 1:
        entries = [entries]
    if len(entries) != len(given):
        raise ValueError("the exercise does not have one solution for each part")
    key = []
    for part, entry in zip(given, entries):
        values = [as_text(value) for value in flatten(entry)]
        if part is None:
            is_numeric = all(
                re.fullmatch(r"\s*[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?\s*", v, re.I | re.A) for v in values
            )
            texts = [value for value in flatten(entry) if isinstance(value, str)]
            is_numeric = is_numeric and not any(
                text.strip(" +-").isdigit() and abs(float(text)) >= 2**53 for text in texts
            )
            part = {"type": "text" if not is_numeric else "vector" if isinstance(entry, list) else "number"}
        key.append({**part, "values": values})
    return key


def tidy(text: str) -> str:
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda run: "^" + run[0].translate(SUPERSCRIPTS), text)
    text = unicodedata.normalize("NFKC", re.sub("[¼-¾⅐-⅞]", r" \g<0>", text))
    text = re.sub("[\u2212\u2010-\u2013]", "-", text).replace("\u2044", "/")
    return re.sub("[ \t\r\n]+", " ", re.sub("[\u200b\ufeff]", "", text)).strip(" ")


def unwrap(text: str) -> str:
    text = re.sub(r"^\[1\] (?=[^ ])", "", text)
    return re.sub(r"\b(?:np|numpy)\.[a-z]+[0-9]*\(([^()]*)\)", r"\1", text, flags=re.A)


def plain_digits(text: str) -> str:
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise UnreadableError(f"{text} is ambiguous. Write {text.replace(',', '')} or {text.replace(',', '.')}.")
    if re.fullmatch(r"[0-9]+\.?[0-9]*|[0-9]*[.,][0-9]+", text):
        return text.replace(",", ".")
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([ ,.'’_])[0-9]{3}(?:\2[0-9]{3})*)(?:([.,])([0-9]*))?", text)
    if not grouped or grouped[2] == grouped[3]:
        raise UnreadableError(HOW)
    return f"{re.sub('[^0-9]', '', grouped[1])}.{grouped[4] or ''}"


def read_decimal(text: str, shift: int) -> float:
    match = DECIMAL.fullmatch(text)
    if not match:
        raise UnreadableError(HOW)
    return float(f"{match[1]}{plain_digits(match[2])}e{int(match[3] or match[4] or 0) + shift}")


def read_fraction(text: str, shift: int) -> float:
    top, *rest = re.split(" ?/ ?", text)
    numerator = read_decimal(top, shift)
    if not rest:
        return numerator
    if len(rest) > 1 or " " in top:
        raise UnreadableError(HOW)
    denominator = read_decimal(rest[0], 0)
    if denominator == 0:
        raise UnreadableError("This divides by zero.")
    return numerator / denominator


def without_unit(text: str, unit: str) -> str:
    if unit and text.endswith(unit):
        return tidy(text[: -len(unit)])
    sign = text[:1] if text[:1] in "-+" else ""
    return sign + tidy(text[len(sign + unit) :]) if unit and text.startswith(sign + unit) else text


def read_number(typed: Any, unit: str = "") -> tuple[float, float]:
    """The number, and what it would be without any % sign."""
    if not isinstance(typed, str) and math.isfinite(typed):
        return typed, typed
    typed = str(typed)
    if len(typed) > 400:
        raise UnreadableError(HOW)
    text = without_unit(unwrap(tidy(typed)), tidy(unit))
    bare = re.sub(" ?%$", "", text)
    value = read_fraction(bare, 0 if bare == text else -2)
    if not math.isfinite(value):
        raise UnreadableError("This number is too large.")
    return value, read_fraction(bare, 0)


def split_vector(typed: str, unit: str) -> list[str]:
    text = re.sub(r"^(?:(?:np\.)?array|c)(?=\()|, dtype=[a-z0-9]+", "", unwrap(tidy(typed)))
    items = re.split(r"[ ,;()\[\]{}]+", re.sub(" ?/ ?", "/", text).replace(" %", "%"))
    return [item for item in items if item not in ("", tidy(unit))]


def is_within(part: dict[str, Any], solution: float, answer: float) -> bool:
    if any(name in part for name in ("abs", "rel", "decimals")):
        place = float(f"5e{-part['decimals'] - 1}") if "decimals" in part else 0
        margin = max(part.get("abs", 0), part.get("rel", 0) * abs(solution), place)
    else:
        margin = 0 if solution % 1 == 0 and abs(solution) < 2**53 else 0.001 * abs(solution)
    if margin == 0 and solution % 1 == 0 and answer % 1 == 0:
        return answer == solution
    rounding = 4 * sys.float_info.epsilon * max(abs(solution), abs(answer))
    return math.isfinite(answer) and bool(abs(answer - solution) <= margin + rounding)


def items_of(answer: Any) -> list[Any]:
    return [item for item in flatten(answer) if item is not None and tidy(as_text(item)) != ""]


def comparable(value: Any, case_sensitive: bool = False) -> str:
    text = unicodedata.normalize("NFC", as_text(value)).translate(str.maketrans("‘’“”\u2212", "''\"\"-"))
    text = re.sub("[ \t\r\n\u00a0]+", " ", text).strip(" ")
    return text if case_sensitive else text.upper().lower()


def verdict(is_right: bool) -> Mark:
    return Mark("correct" if is_right else "incorrect")


def mark_numbers(part: dict[str, Any], answer: Any) -> Mark:
    is_vector, unit = part["type"] == "vector", part.get("unit", "")
    items = split_vector(answer, unit) if is_vector and isinstance(answer, str) else items_of(answer)
    readings = []
    for index, item in enumerate(items[: len(part["values"]) + SURPLUS_ITEMS]):
        try:
            readings.append(read_number(item, unit))
        except UnreadableError as error:
            problem = "Write only numbers, with commas between them." if str(error) == HOW else error
            return Mark("unreadable", f"Item {index + 1}: {problem}" if is_vector else str(error))
    if not readings:
        return Mark("unreadable", "Write the numbers with spaces between them.")
    if len(readings) != len(part["values"]):
        if not is_vector:
            return Mark("unreadable", "Give one number.")
        count = f"{len(items)} number{'' if len(items) == 1 else 's'}"
        return Mark("incorrect", f"This was read as {count}. Spaces, commas and semicolons all separate.")
    as_typed, unscaled = (
        all(is_within(part, float(solution), number) for solution, number in zip(part["values"], numbers))
        for numbers in zip(*readings)
    )
    if unscaled and not as_typed:
        return Mark("unreadable", "The % sign divides by 100. If you do not mean that, leave the sign out.")
    return verdict(as_typed)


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


def mark_choices(part: dict[str, Any], answer: Any) -> Mark:
    options, items = part["options"], items_of(answer)
    if part["type"] == "multi" and isinstance(answer, str) and option_meant(options, answer) is None:
        are_letters = re.fullmatch("[a-z]([ ,]+[a-z])+", comparable(answer))
        items = items_of(re.split("[ ,]+", comparable(answer)) if are_letters else answer.split(";"))
    picked = {None} if len(items) > 2 * len(options) else {option_meant(options, item) for item in items}
    if part["type"] == "choice" and (None in picked or len(picked) != 1):
        return Mark("unreadable", "Give one option's letter, or its text exactly.")
    if None in picked:
        return Mark("unreadable", "Give the options' letters, or their texts exactly, with ; between them.")
    return verdict(picked == set(part["values"]))


def mark_part(part: dict[str, Any], answer: Any) -> Mark:
    texts = [item for item in flatten(answer) if isinstance(item, str)]
    if any("M" * 30 in "".join(unicodedata.category(char)[0] for char in text) for text in texts):
        return Mark("unreadable", "This has too many accents in a row.")
    items = items_of(answer)
    if not items:
        return verdict(True) if not part["values"] and isinstance(answer, list) else Mark("blank")
    if part["type"] in ("number", "vector"):
        return mark_numbers(part, answer)
    if part["type"] == "essay":
        return Mark("manual")
    if part["type"] != "text":
        return mark_choices(part, answer)
    if len(items) > 1:
        return Mark("unreadable", "Give one answer.")
    exact = part.get("caseSensitive", False)
    return verdict(any(comparable(text, exact) == comparable(items[0], exact) for text in part["values"]))


def logical_lines(printed: str) -> list[str]:
    """Joins again what R and NumPy wrap over several lines."""
    lines: list[str] = []
    depth = 0
    for line in (raw.lstrip(" \t") for raw in re.split("\r?\n", printed)):
        index = re.match(r"\[([0-9]+)\] (?= *[^ ])", line)
        if depth > 0:
            lines[-1] += f" {line}"
        elif index and index[1] != "1" and lines and lines[-1].startswith("[1] "):
            lines[-1] += f" {line[index.end() :]}"
        else:
            lines.append(line)
        is_array = depth > 0 or re.fullmatch(r"(array\()?\[[-+0-9.e, \[\]]*", line)
        depth = max(0, depth + line.count("[") - line.count("]")) if is_array else 0
    return lines


def answer_of(line: str, part: dict[str, Any]) -> Any:
    if part["type"] in ("number", "vector") or len(line) > 5000:
        return line
    text = re.sub(r"^\[1\] +", "", line)
    quoted = [re.sub(r"\\(.)", r"\1", double or single) for double, single in QUOTED.findall(text)]
    between = QUOTED.sub("", text)
    if text != line and quoted and not between.strip(" "):
        return quoted
    return quoted if part["type"] == "multi" and re.fullmatch(r"[\[({][ ,]*[\])}] *", between) else text


def read_program_output(printed: str, parts: list[dict[str, Any]]) -> list[Any] | int:
    """One answer for each part, or the number of lines if the program printed more than that."""
    lines = logical_lines(printed)
    while lines and not lines[-1]:
        lines.pop()
    if len(lines) > len(parts):
        lines = [line for line in lines if line]
    if len(lines) > len(parts):
        return len(lines)
    return [answer_of(line, part) for line, part in zip(lines + [""] * len(parts), parts)]
