rule rung:
    output:
        JOBS.output("rung"),
    log:
        JOBS.log("rung"),
    group:
        group_if_short("rung")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("rung"),
        runtime=minutes("rung"),
        turn=1,
    params:
        simcore=simcore,
        saving=saving,
        flags=flags("rung"),
    shell:
        "{params.simcore:q} rung {output:q} {params.flags:q} --chain {wildcards.chain}"
        " {params.saving} &> {log:q}"


checkpoint survey:
    input:
        needs("survey"),
    output:
        JOBS.output("survey"),
    log:
        JOBS.log("survey"),
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=flags("survey"),
    shell:
        "{params.simcore:q} survey {output:q} {params.flags:q} --rungs {input:q} &> {log:q}"


rule ladder_sheet:
    input:
        needs("ladder_sheet"),
    output:
        JOBS.output("ladder_sheet"),
    log:
        JOBS.log("ladder_sheet"),
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("ladder_sheet"),
        runtime=minutes("ladder_sheet"),
        turn=1,
    params:
        simcore=simcore,
    shell:
        "{params.simcore:q} ladder_sheet {input:q} {output:q} &> {log:q}"
