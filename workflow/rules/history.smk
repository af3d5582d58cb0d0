rule gather:
    input:
        surveys=needs("gather", "survey"),
        counts=needs("gather", "count"),
    output:
        JOBS.output("gather"),
    log:
        JOBS.log("gather"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=flags("gather"),
    shell:
        "{params.simcore:q} gather {output:q} {params.flags:q} --surveys {input.surveys:q}"
        " --counts {input.counts:q} &> {log:q}"
