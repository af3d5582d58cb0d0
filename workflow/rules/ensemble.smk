rule derive:
    output:
        JOBS.output("derive"),
    log:
        JOBS.log("derive"),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        simcore=simcore,
        flags=flags("derive"),
    shell:
        "{params.simcore:q} derive {output:q} {params.flags:q} &> {log:q}"


rule equilibrate:
    input:
        needs("equilibrate"),
    output:
        fields=JOBS.output("equilibrate", 0),
        history=JOBS.output("equilibrate", 1),
    log:
        JOBS.log("equilibrate"),
    wildcard_constraints:
        key=JOBS.kept(True),
    group:
        group_if_short("equilibrate")
    conda:
        ENVIRONMENT
    threads: cores("equilibrate")
    resources:
        mem_mb=megabytes("equilibrate"),
        runtime=minutes("equilibrate"),
        turn=1,
    params:
        simcore=simcore,
        saving=saving,
    shell:
        "{params.simcore:q} equilibrate {input:q} {output.fields:q} {output.history:q}"
        " --chain {wildcards.chain} --threads {threads} {params.saving} &> {log:q}"


use rule equilibrate as equilibrate_transient with:
    output:
        fields=temp(JOBS.output("equilibrate", 0)),
        history=JOBS.output("equilibrate", 1),
    wildcard_constraints:
        key=JOBS.kept(False),
