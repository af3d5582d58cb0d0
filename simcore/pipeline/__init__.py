"""The shape of the pipeline: stages, tasks, measurements, and where their files live."""
