# Given after atlas.yaml: keep what the shipped atlas measured, and run only the other patches.
results: results/atlas
atlas:
  builds_on: simcore/data/atlas.nc
