# Ten points that did not enter the atlas, to check it by.
points: config/atlas-checks.tsv
results: results/atlas-checks
seed: 2
