# Five points at which windings can be counted: by counting, by a ladder, and by lifts.
points: config/barrier-checks.tsv
results: results/barrier-checks
seed: 1
