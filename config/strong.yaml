# A strong first-order transition, at x = 0.03: does a baryon asymmetry survive it?
results: results/strong
history:
  couplings: config/strong-couplings.tsv
  lattices: [{N: 16, beta: 7, N_large: 24}]
  target_error: 1
