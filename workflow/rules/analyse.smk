rule average:
    input:
        lambda wildcards: ancient(JOBS.chain_files(wildcards.key)),
    output:
        JOBS.average("{key}"),
    log:
        JOBS.log("average", "{key}"),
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
        folders=lambda wildcards: JOBS.chain_folders(wildcards.key),
        chains=lambda wildcards: point(wildcards).chains,
        flags=lambda wildcards: point(wildcards).origins.flags(),
    shell:
        "{params.simcore:q} average {params.folders:q} {output:q} --chains {params.chains}"
        " {params.flags:q} 2>&1 | tee {log:q}"


rule fit:
    input:
        lambda wildcards: ancient(JOBS.average(keys(wildcards).average)),
    output:
        JOBS.fit("{key}"),
    log:
        JOBS.log("fit", "{key}"),
    priority: 2
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("fit"),
        runtime=fixed(1),
        turn=1,
    params:
        simcore=simcore,
        flags=lambda wildcards: point(wildcards).window.flags(),
    shell:
        "{params.simcore:q} fit {input:q} {output:q} {params.flags:q} 2>&1 | tee {log:q}"
