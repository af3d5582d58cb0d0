# Inputs in the store are `ancient`: their paths say what they hold, so time stamps mean nothing.


rule derive:
    output:
        JOBS.parameters("{key}"),
    log:
        JOBS.log("equilibrate", "{key}", "derive"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=lambda wildcards: point(wildcards).ensemble.flags(),
    shell:
        "{params.simcore:q} derive {output:q} {params.flags:q} 2>&1 | tee {log:q}"


rule equilibrate:
    input:
        ancient(JOBS.parameters("{key}")),
    output:
        fields=JOBS.fields("{key}", "{chain}"),
        history=JOBS.history("{key}", "{chain}"),
    log:
        JOBS.log("equilibrate", "{key}", "{chain}"),
    wildcard_constraints:
        key=JOBS.kept(True),
    group:
        group_if_short("equilibrate")
    conda:
        ENVIRONMENT
    threads: threads_for
    resources:
        mem_mb=megabytes("equilibrate"),
        runtime=minutes("equilibrate"),
        turn=1,
    params:
        simcore=simcore,
        checkpoints=checkpoints,
    shell:
        "{params.simcore:q} equilibrate {input:q} {output.fields:q} {output.history:q}"
        " --chain {wildcards.chain} --threads {threads} {params.checkpoints} 2>&1 | tee {log:q}"


use rule equilibrate as equilibrate_transient with:
    output:
        fields=temp(JOBS.fields("{key}", "{chain}")),
        history=JOBS.history("{key}", "{chain}"),
    wildcard_constraints:
        key=JOBS.kept(False),


rule evolve:
    input:
        lambda wildcards: ancient(JOBS.fields(keys(wildcards).equilibrate, wildcards.chain)),
    output:
        JOBS.trajectories("{key}", "{chain}"),
    log:
        JOBS.log("evolve", "{key}", "{chain}"),
    priority: 1
    group:
        group_if_short("evolve")
    conda:
        ENVIRONMENT
    threads: threads_for
    resources:
        mem_mb=megabytes("evolve"),
        runtime=minutes("evolve"),
        turn=1,
    params:
        simcore=simcore,
        checkpoints=checkpoints,
        flags=lambda wildcards: point(wildcards).evolution.flags(),
    shell:
        "{params.simcore:q} evolve {input:q} {output:q} {params.flags:q}"
        " --threads {threads} {params.checkpoints} 2>&1 | tee {log:q}"


rule lyapunov:
    output:
        JOBS.twins("{key}"),
    log:
        JOBS.log("lyapunov", "{key}"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=fixed(800),
        runtime=minutes("lyapunov"),
    params:
        simcore=simcore,
        flags=lambda wildcards: JOBS.twins_at[wildcards.key].flags(),
    shell:
        "{params.simcore:q} lyapunov {output:q} {params.flags:q} 2>&1 | tee {log:q}"
