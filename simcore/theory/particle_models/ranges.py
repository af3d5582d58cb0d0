"""The values that `--set` gives to a model's parameters."""

from collections.abc import Mapping
from itertools import product
from math import isfinite, prod

import numpy as np

from simcore.base.parsing.spelling import is_number, number
from simcore.errors import InputError

MOST_MODELS = 100_000


def combinations(texts: Mapping[str, str]) -> list[dict[str, float]]:
    """Each text is a number, `first:last:count`, or numbers between commas."""
    values = [_values(f"--set {name}={text}", text) for name, text in texts.items()]
    if (count := prod(map(len, values))) > MOST_MODELS:
        raise InputError(f"--set gives {count} models, past the limit of {MOST_MODELS}")
    return [dict(zip(texts, each, strict=True)) for each in product(*values)]


def _values(place: str, text: str) -> list[float]:
    words = text.split(":" if ":" in text else ",")
    numbers = [float(number(word)) for word in words if is_number(word)]
    if len(numbers) < len(words) or not all(map(isfinite, numbers)):
        raise InputError(f"{place}: give a number, FIRST:LAST:COUNT, or numbers between commas")
    if ":" not in text:
        return numbers
    if len(numbers) != 3 or not (numbers[2].is_integer() and 2 <= numbers[2] <= MOST_MODELS):
        cause = f"a range is FIRST:LAST:COUNT, with a whole COUNT from 2 to {MOST_MODELS}"
        raise InputError(f"{place}: {cause}")
    first, last, count = numbers
    return [float(f"{value:.12g}") for value in np.linspace(first, last, int(count))]
