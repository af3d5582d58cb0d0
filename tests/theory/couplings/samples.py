"""Small tables of couplings, made from the Standard Model's fits."""

import numpy as np
import pandas as pd

from simcore.couplings import read_theory
from simcore.theory import standard_model
from simcore.theory.three_d import STANDARD_MODEL_Z

PLASMA_NOTE = "standard_model_plasma"


def ratios(T=range(130, 171, 5), **changes):
    rows = [(float(each), *standard_model.couplings(each)) for each in T]
    return pd.DataFrame(rows, columns=["T", "g3sq_over_T", "x", "y"]).round(7).assign(**changes)


def in_gev(scale=1.0, z=STANDARD_MODEL_Z):
    """With the mass run from g3sq to `scale` times T."""
    T, ratio, x, y = ratios().to_numpy().T
    g2 = ratio * T
    lam = x * g2
    rate = (51 / 16 * g2**2 + 9 * lam * g2 - 12 * lam**2) / (16 * np.pi**2)
    rate += z * g2 * (3 * lam - 9 / 8 * g2 - 5 / 16 * z * g2) / (16 * np.pi**2)
    mass = y * g2**2 - rate * np.log(scale * T / g2)
    return pd.DataFrame({"T": T, "g3sq": g2, "lambda3": lam, "m3sq": mass, "mu3": scale * T})


def second_rise(step=2, width=4):
    T = np.arange(96, 171, step)
    frame = ratios(T, g3sq_over_T=0.39, x=0.29)
    return frame.assign(y=np.maximum(frame["y"], -1.3) + 0.39 * np.exp(-(((T - 110) / width) ** 2)))


def read(folder, content, name="t.dat", **options):
    """From a file with this text, or this frame as CSV."""
    text = content if isinstance(content, str) else content.to_csv(index=False)
    (folder / name).write_text(text, encoding="utf-8")
    return read_theory(folder / name, **options)


def numbers(checked):
    return np.array(checked.theory.epochs)


def codes(checked):
    return [each.code for each in checked.cautions if each.code != PLASMA_NOTE]
