# The five steps of Tang and Smit (hep-lat/9605016). Their code is in simcore/measurements, under
# ensemble and diffusion. The names in capitals are defined in common.smk.


# 1. From a row's β, v² and ρ to the other couplings of the lattice action.
rule derive:
    input:
        AWAITED,
    output:
        of_stage("derive", "done"),
    log:
        of_stage("derive", "log"),
    priority: PRIORITY
    localrule: not REMOTE
    conda:
        ENVIRONMENT
    resources:
        **RESOURCES,
    params:
        **PARAMS,
    message:
        MESSAGE
    shell:
        WORK


# 2. Thermalise independent chains at those couplings. Each gives a few configurations of the
# fields and their momenta, which obey the Gauss law.
rule equilibrate:
    input:
        AWAITED,
    output:
        of_stage("equilibrate", "done"),
    log:
        of_stage("equilibrate", "log"),
    priority: PRIORITY
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        **RESOURCES,
    params:
        **PARAMS,
    message:
        MESSAGE
    shell:
        WORK


# 3. Follow each configuration by Hamilton's equations, and record the change Q(t) of its
# Chern-Simons number.
rule evolve:
    input:
        AWAITED,
    output:
        of_stage("evolve", "done"),
    log:
        of_stage("evolve", "log"),
    priority: PRIORITY
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        **RESOURCES,
    params:
        **PARAMS,
    message:
        MESSAGE
    shell:
        WORK


# 4. Average Q² over the time origins of each trajectory (microcanonically), and over the
# configurations of each chain.
rule average:
    input:
        AWAITED,
    output:
        of_stage("average", "done"),
    log:
        of_stage("average", "log"),
    priority: PRIORITY
    conda:
        ENVIRONMENT
    resources:
        **RESOURCES,
    params:
        **PARAMS,
    message:
        MESSAGE
    shell:
        WORK


# 5. Fit a line to ⟨Q²⟩ against t. Its slope is the rate Γ, and the scatter of the chains its error.
rule fit:
    input:
        AWAITED,
    output:
        of_stage("fit", "done"),
    log:
        of_stage("fit", "log"),
    priority: PRIORITY
    localrule: not REMOTE
    conda:
        ENVIRONMENT
    resources:
        **RESOURCES,
    params:
        **PARAMS,
    message:
        MESSAGE
    shell:
        WORK
