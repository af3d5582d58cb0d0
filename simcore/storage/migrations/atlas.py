"""An atlas of release 1.2, and what its runs collected, are those of z = 0."""

from dataclasses import replace

import numpy as np

from simcore.base.record import Record


def with_hypercharge(record: Record) -> Record:
    """Its measurements get their z, and its map becomes the only slice along z."""
    if "point_z" in record.variables:
        return record
    new = replace(record, variables=dict(record.variables), attrs=dict(record.attrs))
    for name, (dims, values) in record.variables.items():
        if name in ("point_x", "critical_x"):
            new.add(name.replace("_x", "_z"), dims[0], np.zeros(len(values)))
        elif name != "x" and dims[:1] == ("x",):
            new.add(name, " ".join(("z", *dims)), values[np.newaxis])
    if "end_point" in new.attrs:
        new.add("z", "z", [0.0])
        new.add("end_point", "z", [new.attrs.pop("end_point")])
    return new
