# These outputs have fixed names. The stamp, whose path changes with the plan, keeps them current.


rule summary:
    input:
        lambda wildcards: RUN.reasons_to_present,
    output:
        [RUN.store.product(name) for name in products.SUMMARY],
        stamp=RUN.store.stamp,
    log:
        RUN.store.folder / "summary.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: RUN.store.plan_file,
    shell:
        "{params.simcore:q} summary {params.plan:q} &> {log:q} && touch {output.stamp:q}"


rule figures:
    input:
        RUN.store.stamp,
    output:
        RUN.drawn,
    log:
        RUN.store.folder / "figures.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: RUN.store.plan_file,
    shell:
        "{params.simcore:q} figures {params.plan:q} &> {log:q}"


rule html_report:
    input:
        rules.figures.output,
        rules.summary.output,
    output:
        RUN.store.product(products.REPORT),
    log:
        RUN.store.folder / "report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        plan=lambda wildcards: RUN.store.plan_file,
    shell:
        "{params.simcore:q} report {params.plan:q} &> {log:q}"
