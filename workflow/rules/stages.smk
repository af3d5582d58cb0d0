# Every other stage of every measurement gets a rule of the same form, with nothing written here.

for stage, local in RUN.stages.items():
    if not workflow.is_rule(stage):

        rule:
            name:
                stage
            input:
                AWAITED,
            output:
                of_stage(stage, "done"),
            log:
                of_stage(stage, "log"),
            priority: PRIORITY
            localrule: local
            conda:
                ENVIRONMENT
            threads: THREADS
            resources:
                **RESOURCES,
            params:
                **PARAMS,
            message:
                MESSAGE
            shell:
                WORK


# What --list-rules prints comes from each stage's docstring.
for stage, line in RUN.descriptions.items():
    workflow.get_rule(stage).docstring = line
