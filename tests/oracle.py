"""The equations of docs/tang-smit.md in plain NumPy, written independently of the kernels.

A state is a dict of arrays [x, y, z, (direction), component].
"""

from itertools import chain

import numpy as np


def mul(a, b, *more):
    w = a[..., :1] * b[..., :1] - np.sum(a[..., 1:] * b[..., 1:], -1, keepdims=True)
    v = a[..., :1] * b[..., 1:] + b[..., :1] * a[..., 1:] + np.cross(a[..., 1:], b[..., 1:])
    product = np.concatenate([w, v], -1)
    return mul(product, *more) if more else product


def bar(a):
    return a * [1, -1, -1, -1]


def pure(v):
    return np.concatenate([np.zeros_like(v[..., :1]), v], -1)


def exp(v):
    angle = np.linalg.norm(v, axis=-1, keepdims=True)
    return np.concatenate([np.cos(angle), v * np.sinc(angle / np.pi)], -1)


def at(field, axis, steps=1):
    return np.roll(field, -steps, axis)


def walk(U, path):
    """The product of links from each site along (axis, ±1) steps."""
    product, here = np.broadcast_to([1.0, 0, 0, 0], U[..., 0, :].shape), U
    for axis, sign in path:
        there = at(here, axis, sign)
        product = mul(product, here[..., axis, :] if sign > 0 else bar(there[..., axis, :]))
        here = there
    return product


def leaves(U, m, n, width, height):
    """The four width × height loops with a corner at x, all oriented like the mn plaquette."""
    sides = [[(m, 1)] * width, [(n, 1)] * height, [(m, -1)] * width, [(n, -1)] * height]
    return sum(walk(U, [*chain(*sides[i:], *sides[:i])]) for i in range(4))[..., 1:]


def carried(U, E, k, steps):
    """E_k(x + steps·k), transported to x."""
    line = walk(U, [(k, np.sign(steps))] * abs(steps))
    return mul(line, pure(at(E[..., k, :], k, steps)), bar(line))[..., 1:]


def energy(state, lam, v2):
    U = state["U"]
    total = 0.5 * np.sum(state["E"] ** 2)
    for m, n in ((0, 1), (0, 2), (1, 2)):
        total += np.sum(1 - walk(U, [(m, 1), (n, 1), (m, -1), (n, -1)])[..., 0])
    if "phi" in state:
        phi = state["phi"]
        total += np.sum(state["pi"] ** 2) + lam * np.sum((np.sum(phi**2, -1) - v2) ** 2)
        total += sum(np.sum((mul(U[..., m, :], at(phi, m)) - phi) ** 2) for m in range(3))
    return total


def kick(state, lam, v2, dt):
    U, phi = state["U"], state.get("phi")
    for m in range(3):
        staples = sum(
            walk(U, [(n, s), (m, 1), (n, -s)]) for n in range(3) if n != m for s in (1, -1)
        )
        state["E"][..., m, :] -= dt * mul(U[..., m, :], bar(staples))[..., 1:]
        if phi is not None:
            hop = mul(U[..., m, :], at(phi, m))
            state["E"][..., m, :] -= 2 * dt * mul(hop, bar(phi))[..., 1:]
            state["pi"] += dt * (hop + at(mul(bar(U[..., m, :]), phi), m, -1) - 2 * phi)
    if phi is not None:
        state["pi"] -= dt * 2 * lam * (np.sum(phi**2, -1, keepdims=True) - v2) * phi


def leapfrog(state, lam, v2, dt, steps):
    state = {name: values.astype(float) for name, values in state.items()}
    for _ in range(steps):
        kick(state, lam, v2, dt / 2)
        state["U"] = mul(exp(dt * state["E"]), state["U"])
        if "phi" in state:
            state["phi"] += dt * state["pi"]
        kick(state, lam, v2, dt / 2)
    return state


def gauss(state):
    G = sum(state["E"][..., m, :] - carried(state["U"], state["E"], m, -1) for m in range(3))
    return G + 2 * mul(state["pi"], bar(state["phi"]))[..., 1:] if "phi" in state else G


def charge(state, improved=False):
    U, E, total = state["U"], state["E"], 0.0
    weights = {-2: -1 / 12, -1: 7 / 12, 0: 7 / 12, 1: -1 / 12} if improved else {-1: 0.5, 0: 0.5}
    for m, n, k in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        B = leaves(U, m, n, 1, 1) * (5 / 12 if improved else 1 / 4)
        if improved:
            B -= (leaves(U, m, n, 2, 1) + leaves(U, m, n, 1, 2)) / 24
        total += np.sum(B * sum(w * carried(U, E, k, s) for s, w in weights.items()))
    return total / (2 * np.pi**2)


def random_state(N, higgs=True, seed=0, size=0.3):
    rng = np.random.default_rng(seed)
    state = {
        "U": exp(rng.normal(0, size, (N, N, N, 3, 3))),
        "E": rng.normal(0, size, (N, N, N, 3, 3)),
    }
    if higgs:
        state |= {name: rng.normal(0, size, (N, N, N, 4)) for name in ("phi", "pi")}
    return state


def gauge_transformed(state, seed=1):
    g = exp(np.random.default_rng(seed).normal(0, 2, (*state["U"].shape[:3], 3)))
    new = {name: mul(g, state[name]) for name in ("phi", "pi") if name in state}
    new["U"] = np.stack([mul(g, state["U"][..., m, :], bar(at(g, m))) for m in range(3)], 3)
    new["E"] = mul(g[..., None, :], pure(state["E"]), bar(g)[..., None, :])[..., 1:]
    return new


def mirrored(state):
    """The image under x → −x on all three axes."""

    def flip(field):
        return np.roll(field[::-1, ::-1, ::-1], 1, (0, 1, 2))

    U, E = state["U"], state["E"]
    new = {name: flip(state[name]) for name in ("phi", "pi") if name in state}
    new["U"] = np.stack([flip(walk(U, [(m, -1)])) for m in range(3)], 3)
    new["E"] = np.stack([flip(-carried(U, E, m, -1)) for m in range(3)], 3)
    return new
