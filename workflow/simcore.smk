# All of simcore's rules. A Snakefile includes this file, and then names RUN.targets in its `all`.
#
# The configuration is config/config.yaml unless --configfile names one with its own `points`.


include: "rules/common.smk"
include: "rules/diffusion.smk"
include: "rules/stages.smk"


if not REMOTE:

    include: "rules/rounds.smk"
    include: "rules/present.smk"
