# Six points with the U(1) field that did not enter the atlas, to check it by.
points: config/hypercharge-checks.tsv
results: results/hypercharge-checks
seed: 2
defaults: {z: 0.33}
