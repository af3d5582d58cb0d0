rule lyapunov:
    output:
        JOBS.output("lyapunov"),
    log:
        JOBS.log("lyapunov"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=megabytes("lyapunov"),
        runtime=minutes("lyapunov"),
    params:
        simcore=simcore,
        flags=flags("lyapunov"),
    shell:
        "{params.simcore:q} lyapunov {output:q} {params.flags:q} &> {log:q}"
