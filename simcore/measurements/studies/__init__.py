"""Comparisons across points. A study is one module, which ends by naming its `TABLES` and
`FIGURES`: functions from `Results` to a table or a figure, and its caption."""

from pkgutil import iter_modules

NAMES = sorted(module.name for module in iter_modules(__path__))
