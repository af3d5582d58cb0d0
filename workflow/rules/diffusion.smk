rule evolve:
    input:
        needs("evolve"),
    output:
        JOBS.output("evolve"),
    log:
        JOBS.log("evolve"),
    priority: 1
    group:
        group_if_short("evolve")
    conda:
        ENVIRONMENT
    threads: cores("evolve")
    resources:
        mem_mb=megabytes("evolve"),
        runtime=minutes("evolve"),
        turn=1,
    params:
        simcore=simcore,
        saving=saving,
        flags=flags("evolve"),
    shell:
        "{params.simcore:q} evolve {input:q} {output:q} {params.flags:q}"
        " --threads {threads} {params.saving} &> {log:q}"


rule average:
    input:
        needs("average"),
    output:
        JOBS.output("average"),
    log:
        JOBS.log("average"),
    priority: 2
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("average"),
        runtime=minutes("average"),
        turn=1,
    params:
        simcore=simcore,
        folders=lambda wildcards, input: [os.path.dirname(input[end]) for end in (0, -1)],
        chains=lambda wildcards, input: len(input) // 2,
        flags=flags("average"),
    shell:
        "{params.simcore:q} average {params.folders:q} {output:q} --chains {params.chains}"
        " {params.flags:q} &> {log:q}"


rule fit:
    input:
        needs("fit"),
    output:
        JOBS.output("fit"),
    log:
        JOBS.log("fit"),
    priority: 2
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("fit"),
        runtime=minutes("fit"),
        turn=1,
    params:
        simcore=simcore,
        flags=flags("fit"),
    shell:
        "{params.simcore:q} fit {input:q} {output:q} {params.flags:q} &> {log:q}"


rule sheet:
    input:
        needs("sheet"),
    output:
        JOBS.output("sheet"),
    log:
        JOBS.log("sheet"),
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("sheet"),
        runtime=minutes("sheet"),
        turn=1,
    params:
        simcore=simcore,
    shell:
        "{params.simcore:q} sheet {input:q} {output:q} &> {log:q}"


checkpoint choose:
    input:
        needs("choose"),
    output:
        JOBS.output("choose"),
    log:
        JOBS.log("choose"),
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=flags("choose"),
    shell:
        "{params.simcore:q} choose {input:q} {output:q} {params.flags:q} &> {log:q}"
