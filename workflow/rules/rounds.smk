# A round is all the work that is known to be missing. Its results may call for another.


checkpoint round:
    """End a round of jobs, so that the next can be planned from its results."""
    input:
        lambda wildcards: RUN.marks(int(wildcards.number)),
    output:
        touch(RUN.folder / "round-{number}"),
    localrule: True


rule settle:
    """Mark the end of the last round: no result calls for more work."""
    input:
        settled,
    output:
        touch(RUN.folder / "settled"),
    localrule: True


# The file is left as the rounds wrote it.
rule stored:
    """Have the rounds make a file of the store that the command line names."""
    input:
        lambda wildcards: RUN.reasons_to_work,
    output:
        update(RUN.stored),
    localrule: True


rule unfinished:
    """End the run with an error after the last round, if any unit has failed."""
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
