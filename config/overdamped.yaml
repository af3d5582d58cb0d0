# Pure SU(2) under Bödeker's equation: κ′ at four spacings in one physical box, and its limit.
points: config/overdamped.tsv
results: results/overdamped
seed: 1
defaults:
  model: pure_gauge
  dynamics: overdamped
  dt: 0.12
  t_run: 2000
