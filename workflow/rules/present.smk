# These outputs have fixed names. The stamp, whose path changes with the plan, keeps them current.


# Leads a measurement through the choices that it makes from its own results.
rule settle:
    input:
        settled,
    output:
        temp(touch(JOBS.mark("{index}"))),
    localrule: True


rule summary:
    input:
        JOBS.wanted(sheets=False),
        [] if REMOTE else run.reason_to_present(JOBS),
    output:
        [JOBS.product(name) for name in products.SUMMARY],
        stamp=JOBS.stamp,
    log:
        JOBS.folder / "summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: JOBS.plan_file,
    shell:
        "{params.simcore:q} summary {params.plan:q} &> {log:q} && touch {output.stamp:q}"


rule figures:
    input:
        JOBS.stamp,
        JOBS.wanted(),
    output:
        [JOBS.product(name) for name in DRAWN],
    log:
        JOBS.folder / "figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: JOBS.plan_file,
    shell:
        "{params.simcore:q} figures {params.plan:q} &> {log:q}"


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
        "{params.simcore:q} report {params.plan:q} &> {log:q}"
