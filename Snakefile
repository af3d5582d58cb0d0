# Each stage of each measurement gets a rule by itself. Their results feed the summary and the report.
#
# The configuration is config/config.yaml unless --configfile names one with its own `points`.


include: "workflow/rules/common.smk"


rule all:
    input:
        RUN.targets,


include: "workflow/rules/stages.smk"


if not REMOTE:

    include: "workflow/rules/rounds.smk"
    include: "workflow/rules/present.smk"
