$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration. docs/configuration.md explains the keys.
type: object
required: [points]
additionalProperties: false
properties:
  points: {type: string}
  extra_points: {type: string}
  critical_couplings: {type: string}
  encoding: {type: string}
  results: {type: string}
  seed: {type: integer, minimum: 0, maximum: 9223372036854775807}
  defaults: {type: object}
  study: {enum: [paper, topology, pure_gauge, cross_checks]}
  checkpoint_seconds: {type: number, minimum: 0}
  max_threads: {type: integer, minimum: 1, maximum: 64}
  lyapunov:
    type: object
    required: [N, beta]
    additionalProperties: false
    properties:
      N: {type: integer, minimum: 4, maximum: 64}
      beta: {type: array, items: {type: number, minimum: 2, maximum: 100}, uniqueItems: true}
      pairs: {type: integer, minimum: 2, maximum: 1000}
