# A round is all the work that is known to be missing. Its results may call for another.


checkpoint round:
    input:
        lambda wildcards: RUN.marks(int(wildcards.number)),
    output:
        touch(RUN.folder / "round-{number}"),
    localrule: True


rule settle:
    input:
        settled,
    output:
        touch(RUN.folder / "settled"),
    localrule: True


# For a file of the store that the command line names. The rounds make it, and it is left as it is.
rule stored:
    input:
        lambda wildcards: RUN.reasons_to_work,
    output:
        update(RUN.stored),
    localrule: True


# It stands between the last round and the summary if any unit has failed.
rule unfinished:
    output:
        RUN.folder / "unfinished",
    log:
        RUN.folder / "unfinished.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        "echo 'simcore: error: some results could not be made' > {log:q}; exit 1"


onstart:
    RUN.start(log)


onsuccess:
    RUN.succeed()


onerror:
    RUN.fail()
