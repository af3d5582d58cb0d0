# These outputs have fixed names. The stamp, whose path changes with the plan, keeps them current.


report: "../report/workflow.rst"


rule summary:
    """Write summary.csv and summary.nc, with one row for each point."""
    input:
        lambda wildcards: RUN.reasons_to_present,
    output:
        [product(name) for name in products.SUMMARY],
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
    """Write figures/, tables/, and the diagnostic plots of each point in points/."""
    input:
        RUN.store.stamp,
    output:
        [product(name) for name in RUN.drawn],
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
    """Write report.html: one page with every figure and table, and their captions."""
    input:
        rules.figures.output,
        rules.summary.output,
    output:
        product(products.REPORT),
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
