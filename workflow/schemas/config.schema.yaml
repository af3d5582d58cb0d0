$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration, but for `study` and the measurements' own keys. See docs/configuration.md.
type: object
additionalProperties: false
properties:
  points: {type: string}
  extra_points: {type: string}
  critical_couplings: {type: string}
  encoding: {type: string}
  results: {type: string}
  seed: {type: integer, minimum: 0, maximum: 9223372036854775807}
  defaults: {type: object}
  checkpoint_seconds: {type: number, minimum: 0}
  max_threads: {type: integer, minimum: 1, maximum: 64}
