# Tang and Smit's measurement is derive → equilibrate → evolve → average → fit. Those five rules are
# in workflow/rules/diffusion.smk, and `snakemake --list-rules` gives a line on every rule.


include: "workflow/simcore.smk"


rule all:
    """Make the summary, the figures, the tables and the report."""
    input:
        RUN.targets,
