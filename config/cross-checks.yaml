# One point in each phase, as it is and with the step halved, in float64, and with the heat bath.
# A third, at the transition, with a finer step and with a second-order one, which fails there.
points: config/cross-checks.tsv
study: cross_checks
results: results/cross-checks
seed: 1
defaults:
  N: 12
  v2: 0.26273
  configs: 64
  chain_length: 4
