# The physical rate from the symmetric phase to deep in the broken one, at the paper's couplings.
points: config/broken-phase.tsv
study: broken_phase
results: results/broken-phase
seed: 1
defaults:
  beta_c: 12
  beta_H_c: 0.34772   # that of N = 24, for every row
  topology: true
  chain_length: 1
