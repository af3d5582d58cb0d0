rule walk:
    output:
        JOBS.output("walk"),
    log:
        JOBS.log("walk"),
    group:
        group_if_short("walk")
    conda:
        ENVIRONMENT
    threads: cores("walk")
    resources:
        mem_mb=megabytes("walk"),
        runtime=minutes("walk"),
        turn=1,
    params:
        simcore=simcore,
        saving=saving,
        flags=flags("walk"),
    shell:
        "{params.simcore:q} walk {output:q} {params.flags:q} --chain {wildcards.chain}"
        " --threads {threads} {params.saving} &> {log:q}"


rule count:
    input:
        needs("count"),
    output:
        JOBS.output("count"),
    log:
        JOBS.log("count"),
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("count"),
        runtime=minutes("count"),
        turn=1,
    params:
        simcore=simcore,
        flags=flags("count"),
    shell:
        "{params.simcore:q} count {output:q} {params.flags:q} --walks {input:q} &> {log:q}"


rule walk_sheet:
    input:
        needs("walk_sheet"),
    output:
        JOBS.output("walk_sheet"),
    log:
        JOBS.log("walk_sheet"),
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("walk_sheet"),
        runtime=minutes("walk_sheet"),
        turn=1,
    params:
        simcore=simcore,
    shell:
        "{params.simcore:q} walk_sheet {input:q} {output:q} &> {log:q}"


checkpoint recount:
    input:
        needs("recount"),
    output:
        JOBS.output("recount"),
    log:
        JOBS.log("recount"),
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=flags("recount"),
    shell:
        "{params.simcore:q} recount {input:q} {output:q} {params.flags:q} &> {log:q}"
