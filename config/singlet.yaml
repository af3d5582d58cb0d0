# A theory from a table, with a first-order transition.
results: results/singlet
history:
  couplings: config/singlet-couplings.tsv
  lattices: [{N: 16, beta: 8}]
  target_error: 1
