# The largest x, and the smallest v/T, at which a baryon asymmetry survives a first-order transition.
results: results/washout
washout:
  x: [0.019, 0.022, 0.026, 0.031, 0.036, 0.04]
  lattices: [{N: 12, beta: 6, N_large: 24}, {N: 16, beta: 8, N_large: 32}]
  target_error: 0.8
  z: 0  # As in the atlas's runs along the critical line. Delete this line for the U(1) field
