# These outputs have fixed names. The stamp, whose path changes with the plan, keeps them current.


rule sheet:
    input:
        lambda wildcards: ancient(JOBS.average(keys(wildcards).average)),
        lambda wildcards: ancient(JOBS.fit(keys(wildcards).fit)),
    output:
        JOBS.sheet("{key}"),
    log:
        JOBS.log("sheet", "{key}"),
    group:
        "analysis"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("sheet"),
        runtime=fixed(1),
        turn=1,
    params:
        simcore=simcore,
    shell:
        "{params.simcore:q} sheet {input:q} {output:q} 2>&1 | tee {log:q}"


rule summary:
    input:
        JOBS.of_every_point("fit"),
    output:
        [JOBS.product(name) for name in products.SUMMARY],
        touch(JOBS.stamp),
    log:
        JOBS.folder / "summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: JOBS.plan_file,
    shell:
        "{params.simcore:q} summary {params.plan:q} 2>&1 | tee {log:q}"


rule figures:
    input:
        JOBS.stamp,
        JOBS.of_every_point("average"),
        JOBS.of_every_point("sheet"),
        JOBS.all_twins(),
    output:
        [JOBS.product(name) for name in products.drawn(JOBS.plan)],
    log:
        JOBS.folder / "figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: JOBS.plan_file,
    shell:
        "{params.simcore:q} figures {params.plan:q} 2>&1 | tee {log:q}"


rule html_report:
    input:
        rules.figures.output,
        rules.summary.output,
    output:
        JOBS.product(products.REPORT),
    log:
        JOBS.folder / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: JOBS.plan_file,
    shell:
        "{params.simcore:q} report {params.plan:q} 2>&1 | tee {log:q}"
