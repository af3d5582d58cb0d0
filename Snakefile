# derive → equilibrate → evolve → average → fit → summary, figures, report
#
# The configuration is config/config.yaml unless --configfile names one with its own `points`.


include: "workflow/rules/common.smk"


rule all:
    input:
        # Everything downstream of the chains is named, so that whatever is missing is made again.
        JOBS.of_every_point("average"),
        JOBS.of_every_point("fit"),
        JOBS.stamp,
        PRESENTED,


include: "workflow/rules/simulate.smk"
include: "workflow/rules/analyse.smk"
include: "workflow/rules/present.smk"
