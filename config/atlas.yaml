# The atlas: ln κ′, the condensate and y_c against x, y and z. docs/atlas.md explains the methods.
results: results/atlas
atlas:
  patches:
    # The broken phase at y_c. These are the runs of `make washout`.
    - {method: line, N: 12, beta: 6, N_large: 24, x: [0.019, 0.022, 0.026, 0.031, 0.036, 0.04], target_error: 0.8}
    - {method: line, N: 16, beta: 8, N_large: 32, x: [0.019, 0.022, 0.026, 0.031, 0.036, 0.04], target_error: 0.8}

    # The rest of the critical line.
    - {method: transition, beta: 6, x: [0.05, 0.065, 0.08]}
    - {method: transition, beta: 8, x: [0.015, 0.05], target_error: 0.0006}
    - {method: transition, beta: 8, x: [0.065], target_error: 0.00055}
    - {method: transition, beta: 12, x: [0.015, 0.02, 0.03, 0.045], target_error: 0.0007}

    # The symmetric phase and the crossover.
    - {method: counts, N: 16, beta: 6, x: [0.016, 0.035], above: [0.003, 0.06, 0.45]}
    - {method: counts, N: 20, beta: 8, x: [0.07], above: [0.012, 0.05, 0.15], target_error: 0.25}
    - {method: counts, N: 16, beta: 6, x: [0.12, 0.22, 0.4], above: [0, 0.02, 0.07, 0.2, 0.58]}
    - {method: counts, N: 20, beta: 9, x: [0.035, 0.28], above: [0.03, 0.45], target_error: 0.25}
    - {method: counts, N: 16, beta: 6, x: [0.016], above: [2], z: 0.327, target_error: 0.08}
    - {method: counts, N: 20, beta: 9, x: [0.3], above: [2], z: 0.327, target_error: 0.11}
    - {method: counts, N: 16, beta: 6, x: [0.035, 0.09], above: [0.012, 0.1, 1], z: 0.327}
    - {method: counts, N: 16, beta: 6, x: [0.15, 0.4], above: [0, 0.03, 0.15, 1], z: 0.327}

    # The broken phase, in g₃²L = 8.
    - {method: ladder, N: 12, beta: 6, x: [0.055, 0.08], v: [1.55, 1.8, 2.05]}
    - {method: ladder, N: 12, beta: 6, x: [0.125, 0.19, 0.28, 0.4], v: [0.95, 1.25, 1.6, 2]}
    - {method: ladder, N: 16, beta: 8, x: [0.065], v: [1.5, 2, 2.55], target_error: 0.8}
    - {method: ladder, N: 16, beta: 8, x: [0.125, 0.22, 0.4], v: [0.95, 1.35, 1.85, 2.4], target_error: 0.9}

    # Larger boxes where the sphaleron is large, and a finer spacing where it is small.
    - {method: ladder, N: 20, beta: 6, x: [0.28], v: [0.85, 1.05, 1.3]}
    - {method: ladder, N: 20, beta: 6, x: [0.125], v: [1.15, 1.35], barrier_depth: 2.8}
    - {method: differences, N: 24, beta: 6, x: [0.05], v: [1.4, 1.6, 1.85]}
    - {method: differences, N: 24, beta: 6, x: [0.065], v: [1.25, 1.45, 1.7], barrier_depth: 3.5}
    - {method: differences, N: 24, beta: 6, x: [0.085], v: [1.05, 1.25, 1.55], barrier_depth: 3.5}
    - {method: differences, N: 20, beta: 12, x: [0.09, 0.3], v: [1.5, 1.95, 2.45]}
    - {method: differences, N: 20, beta: 10, x: [0.034], v: [2.1, 2.45, 2.85]}

    # The broken phase on finer lattices: at a crossover,
    - {method: lifts, N: 16, beta: 8, x: [0.11], v: [1.6, 2.1], target_error: 0.3}
    - {method: lifts, N: 16, beta: 10, x: [0.15], v: [1.45, 2.15], target_error: 0.45}
    - {method: lifts, N: 16, beta: 10, x: [0.28], v: [1.45, 1.95, 2.45], target_error: 0.45}
    - {method: lifts, N: 16, beta: 10, x: [0.4], v: [1.45, 2.05], target_error: 0.45}
    - {method: lifts, N: 16, beta: 12, x: [0.15], v: [2.3, 2.8], target_error: 0.4}
    - {method: lifts, N: 16, beta: 12, x: [0.4], v: [2, 2.5], target_error: 0.35}
    - {method: lifts, N: 16, beta: 14, x: [0.16], v: [2.5], target_error: 0.55}
    - {method: lifts, N: 16, beta: 14, x: [0.3], v: [2.5], target_error: 0.4}
    - {method: lifts, N: 24, beta: 12, x: [0.18], v: [1.6, 2.2], target_error: 0.42}

    # and below a first-order transition.
    - {method: lifts, N: 16, beta: 8, x: [0.045], v: [2], target_error: 0.3}
    - {method: lifts, N: 16, beta: 12, x: [0.045], v: [2.9], target_error: 0.4}
    - {method: lifts, N: 16, beta: 12, x: [0.08], v: [2.3, 2.8], target_error: 0.4}
    - {method: lifts, N: 24, beta: 8, x: [0.026], v: [2.1], target_error: 0.5}
    - {method: lifts, N: 24, beta: 8, x: [0.036], v: [1.8], target_error: 0.6}

    # The condensate, also far below the rates.
    - {method: condensates, N: 20, beta: 10, x: [0.015, 0.02], v: [3.1, 3.5, 4, 4.6, 5.3]}
    - {method: condensates, N: 24, beta: 16, x: [0.015, 0.02], v: [3.1, 3.5, 4, 4.6, 5.3]}
    - {method: condensates, N: 20, beta: 10, x: [0.026, 0.036], v: [2.1, 2.4, 2.8, 3.4, 4.2]}
    - {method: condensates, N: 24, beta: 16, x: [0.026, 0.036], v: [2.1, 2.4, 2.8, 3.4, 4.2]}
    - {method: condensates, N: 20, beta: 10, x: [0.05, 0.08, 0.125, 0.22, 0.4], v: [1.5, 2, 2.6, 3.4]}
    - {method: condensates, N: 24, beta: 16, x: [0.05, 0.08, 0.125, 0.22, 0.4], v: [1.5, 2, 2.6, 3.4]}
    - {method: condensates, N: 32, beta: 10, x: [0.11, 0.16, 0.28], v: [0.7, 0.8, 0.95, 1.2]}

    # With hypercharge: the critical line,
    - {method: transition, z: 0.327, beta: 6, x: [0.02, 0.03, 0.04, 0.055, 0.072]}
    - {method: transition, z: 0.327, beta: 6, x: [0.09], target_error: 0.0008}
    - {method: transition, z: 0.327, beta: 8, x: [0.015, 0.022, 0.03, 0.036, 0.045, 0.06], target_error: 0.0006}
    - {method: transition, z: 0.327, beta: 12, x: [0.015, 0.022, 0.033], target_error: 0.0007}
    - {method: transition, z: 0.16, beta: 8, x: [0.018, 0.03]}

    # the condensate,
    - {method: condensates, z: 0.327, N: 20, beta: 10, x: [0.015, 0.02], v: [3.5, 4, 4.6, 5.3]}
    - {method: condensates, z: 0.327, N: 24, beta: 16, x: [0.015, 0.02], v: [3.5, 4, 4.6, 5.3]}
    - {method: condensates, z: 0.327, N: 20, beta: 10, x: [0.026, 0.036], v: [2.25, 2.5, 2.8, 3.4, 4.2]}
    - {method: condensates, z: 0.327, N: 28, beta: 16, x: [0.026, 0.036], v: [2.25, 2.5, 2.8, 3.4, 4.2]}
    - {method: condensates, z: 0.327, N: 20, beta: 10, x: [0.05, 0.08, 0.125, 0.22, 0.4], v: [1.5, 2, 2.6, 3.4]}
    - {method: condensates, z: 0.327, N: 24, beta: 16, x: [0.05, 0.08, 0.125, 0.29, 0.4], v: [1.5, 2, 2.6, 3.4]}
    - {method: condensates, z: 0.327, N: 24, beta: 8, x: [0.12, 0.18, 0.3], v: [0.7, 0.8, 0.95, 1.2]}
    - {method: condensates, z: 0.16, N: 20, beta: 10, x: [0.03, 0.29], v: [2.2, 2.8]}

    # and how the rate changes with z.
    - {method: hypercharge, z: 0.327, N: 16, beta: 8, x: [0.29], v: [1.35, 1.95]}
    - {method: hypercharge, z: 0.327, N: 16, beta: 8, x: [0.04], v: [2.3]}
    - {method: hypercharge, z: 0.327, N: 16, beta: 8, x: [0.075], v: [1.8], target_error: 0.13}
    - {method: hypercharge, z: 0.327, N: 16, beta: 6, x: [0.18], v: [1.05]}
    - {method: hypercharge, z: 0.327, N: 16, beta: 12, x: [0.06, 0.3], v: [2.5]}
    - {method: hypercharge, z: 0.327, N: 20, beta: 10, x: [0.028], v: [2.75], target_error: 0.25}
    - {method: hypercharge, z: 0.327, N: 24, beta: 8, x: [0.036], v: [1.95], target_error: 0.3}

    # A fine lattice where the washout is decided.
    - {method: lifts, z: 0.327, N: 32, beta: 12, x: [0.031], v: [2.1], target_error: 0.65}
