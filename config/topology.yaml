# The topological rate beside the paper's, across the transition; kappa_q; the run of Fig. 2.
points: config/topology.tsv
study: topology
results: results/topology
seed: 1
defaults:
  beta_c: 12
  topology: true
  chain_length: 1
