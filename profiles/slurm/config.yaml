# snakemake --profile profiles/slurm all
# The rules estimate each job's memory and run time. docs/clusters.md explains the rest.
executor: slurm
jobs: 200                 # submitted at once
cores: 4096               # lifts the login node's cap on threads; spare ones go to large lattices
local-cores: 1
retries: 2                # each with more time and memory, resuming from the checkpoint
latency-wait: 30

slurm-init-seconds-before-status-checks: 5
seconds-between-status-checks: 5

default-resources:
  mem_mb: 800
  disk_mb: 1000
  runtime: 10
  # slurm_partition: short
  # slurm_account: my-project
