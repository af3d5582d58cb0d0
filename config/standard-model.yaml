# The Standard Model's sphaleron rate and freeze-out temperature, from three spacings in one box.
results: results/standard-model
history:
  couplings: standard_model
  T_min: 128
  T_max: 168
  lattices: [{N: 12, beta: 6.75}, {N: 16, beta: 9}, {N: 20, beta: 11.25}]
  target_error: 0.38
  z: 0  # As in the published measurement that it is compared with. Delete this line for the U(1) field
