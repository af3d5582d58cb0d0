# Each measurement has its rules in workflow/rules. Their results feed the summary and the report.
#
# The configuration is config/config.yaml unless --configfile names one with its own `points`.


include: "workflow/rules/common.smk"


rule all:
    input:
        # Everything downstream of the chains is named, so that whatever is missing is made again.
        JOBS.wanted(),
        JOBS.stamp,
        PRESENTED,


include: "workflow/rules/ensemble.smk"


for name in MEASUREMENTS:

    include: f"workflow/rules/{name}.smk"


include: "workflow/rules/present.smk"
