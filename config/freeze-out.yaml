# The Standard Model's freeze-out temperature on one lattice, in minutes.
results: results/standard-model
history:
  couplings: standard_model
  T_min: 128
  T_max: 168
  lattices: [{N: 16, beta: 9}]
  target_error: 1
