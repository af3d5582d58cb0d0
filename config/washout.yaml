# The largest x, and the smallest v/T, at which a baryon asymmetry survives a first-order transition.
results: results/washout
washout:
  x: [0.02, 0.024, 0.028, 0.033]
  lattices: [{N: 12, beta: 6, N_large: 20}, {N: 16, beta: 8, N_large: 28}]
  target_error: 0.8
