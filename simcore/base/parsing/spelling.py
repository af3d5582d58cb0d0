"""The ways in which people and programs write names, numbers and truth."""

import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from simcore.errors import InputError

MULTIPLES = {"lambda": ("rho", 2), "lam": ("rho", 2)}  # ρ = 2λ
USUAL_OPTIONS = {"single": "float32", "double": "float64"}

TRUE = ("true", "t", "yes", "y", "on", "wahr", "vrai", "verdadero", "vero", "waar", "✓", "✔")
FALSE = ("false", "f", "no", "n", "off", "falsch", "faux", "falso", "onwaar", "✗", "✘")
# An empty cell as R, pandas, numpy, astropy, Julia and people write it.
MISSING = {"na", "n/a", "<na>", "nan", "none", "null", "missing", "-", "--", "---", "–", "—"}

SYMBOLS = str.maketrans(
    {"β": "beta", "ß": "beta", "ρ": "rho", "λ": "lambda", "σ": "sigma", "γ": "gamma"}
    | {"δ": "delta", "μ": "mu", "/": "over"}
)
DIGITS = str.maketrans("０１２３４５６７８９．−–", "0123456789.--")
RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
DECIMAL = r"[+-]?(?:\d+\.?\d*|\.\d+)"
PRECISION_MARK = re.compile(r"(?<=[\d.])``?(\d+\.?\d*)?(?=\*\^|$)")  # Mathematica's
POWER_OF_TEN = re.compile(
    rf"(?:(?P<factor>{DECIMAL})(?: ?[x×*·] ?| )|(?P<sign>[+-]?))10(?:\^|\*\*)"
    r"(?P<power>[+-]?\d+|\([+-]?\d+\)|\{[+-]?\d+\})"
)


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """Without case, spacing or the marks of TeX and Markdown, and with Greek spelt out."""
    text = unicodedata.normalize("NFKC", text).lower().translate(SYMBOLS)
    return re.sub(r"[\s_.^$\\{}*`-]", "", text)


def number(value: object) -> Fraction:
    """Exactly: 1e3, 1d3, 2×10^3, 2`*^3, 2/3, 0x10, 1_000. A leading zero means nothing."""
    text = str(value).strip().translate(DIGITS).lower()
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+$", lambda power: "^" + power[0].translate(RAISED), text)
    text = re.sub(r"(?<=\d)(_(?=\d)|['’\xa0\u2009\u202f](?=\d{3}(?!\d)))", "", text)
    text = PRECISION_MARK.sub("", text).replace("*^", "e")
    if match := POWER_OF_TEN.fullmatch(text):
        text = f"{match['factor'] or match['sign'] + '1'}e{match['power'].strip('(){}')}"
    parts = re.split(" ?/ ?", text, maxsplit=1)
    try:
        if re.fullmatch(r"0[xob]\w{1,64}", text):
            return Fraction(int(text, 0))
        if all(re.fullmatch(DECIMAL + r"([ed][+-]?\d{1,3})?", part, re.ASCII) for part in parts):
            top, *bottom = (Fraction(Decimal(part.replace("d", "e"))) for part in parts)
            float(exact := top / bottom[0] if bottom else top)
            return exact
    except (ValueError, ArithmeticError):
        pass
    raise InputError(f"{value!r} is not a finite number")


def is_number(text: str) -> bool:
    """With either decimal mark."""
    try:
        number(text.replace(",", "."))
    except InputError:
        return False
    return True


def truth(value: object) -> bool:
    text = str(value).strip().strip(".").lower()
    if text in TRUE + FALSE:
        return text in TRUE
    if is_number(text) and (digit := number(str(value).replace(",", "."))) in (0, 1):
        return digit == 1
    raise InputError(f"{value!r} is neither true nor false")


def may_be_thousands(text: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[+\u2212-]?[1-9]\d{{0,2}}{re.escape(mark)}\d{{3}}", text))


def ambiguous(text: str, mark: str) -> str:
    small, large = f"{float(number(text.replace(mark, '.'))):g}", text.replace(mark, "")
    return (
        f"{text!r} is ambiguous, as {mark!r} may mark decimals or thousands: {small} or {large}? "
        f"Write {large}, or {small if text.endswith('0') else text + '0'}"
    )
