# Snakemake reads this by itself, beside any --profile.
keep-going: true          # a failing point does not stop the others
ignore-incomplete: true   # every file is written whole or not at all, so a kill spoils none
nolock: true              # Snakemake's lock outlives kill -9; the workflow holds one that does not
rerun-triggers: [mtime]   # the rest is in the paths of the results
scheduler: greedy         # the default solver costs more than a short job
logger: simcore           # one progress display; --logger-simcore-raw shows Snakemake's own output
show-failed-logs: true
