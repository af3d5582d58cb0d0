# One rule for each stage. A job carries many units, and is named after the stage that it begins with.
# Its output is a mark: the results go to the store, of which Snakemake knows nothing.

for stage, local in RUN.stages.items():

    rule:
        name:
            stage
        input:
            of_job(stage, RUN.awaited),
        output:
            job_file("{run}", "{job}." + stage, "done"),
        log:
            job_file("{run}", "{job}." + stage, "log"),
        priority: of_job(stage, lambda job: job.priority)
        localrule: local
        conda:
            ENVIRONMENT
        threads: of_job(stage, RUN.threads)
        resources:
            mem_mb=of_attempt(stage, lambda job, attempt: job.megabytes(attempt)),
            runtime=of_attempt(stage, lambda job, attempt: job.minutes(attempt)),
            attempt=lambda wildcards, attempt: attempt,
        params:
            simcore=simcore,
            manifest=of_job(stage, lambda job: job.file("json")),
        shell:
            "{params.simcore:q} work {params.manifest:q} --attempt {resources.attempt}"
            " --threads {threads} &> {log:q}"
