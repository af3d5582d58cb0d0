"""The names of release 1.0 that the package itself no longer uses, on top of today's code.

They serve programs written against that release, its stored plans, and the rules that its
`simcore init` copied. `simcore.base.moved` leads the old import paths here.
"""

from simcore.compat.costs import *  # noqa: F403
from simcore.compat.layout import *  # noqa: F403
from simcore.compat.products import *  # noqa: F403
