# Given after atlas.yaml: take over the listed patches that the shipped atlas has, and run the others.
results: results/atlas
atlas:
  builds_on: simcore/data/atlas.nc
  drop_unlisted: true
