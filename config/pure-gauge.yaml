# Pure SU(2): the topological rate against the volume, and against the lattice spacing.
points: config/pure-gauge.tsv
study: pure_gauge
results: results/pure-gauge
seed: 1
defaults:
  model: pure_gauge
  topology: true
  t_run: 2000
  t_therm: 150
