# All of Tang and Smit, arXiv:hep-lat/9605016. docs/configuration.md explains the keys.
points: config/paper.tsv
extra_points: config/paper-figures.tsv
study: paper
results: results
seed: 1
defaults:
  rho: 1.0
  t_run: 1600
  chain_length: 3
  precision: float32
  thermaliser: langevin
  # One window for every row: it starts after the transient has died.
  fit_min: 30
  fit_max: 100
lyapunov:
  N: 12
  beta: [8, 12, 16]
  pairs: 16
