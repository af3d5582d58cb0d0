# A few minutes on two cores: the paper's N=8 rows, a point in each phase, and a topological one.
points: config/quick.tsv
results: results/quick
seed: 1
defaults:
  beta_c: 12
