$schema: https://json-schema.org/draft/2020-12/schema
description: >
  One row of the table of points. Every column but the name may also be a key under `defaults`.
  docs/configuration.md explains them and gives their defaults.
type: object
required: [name, N, beta]
additionalProperties: false
properties:
  name: {type: string, maxLength: 100}
  N: {type: integer, minimum: 4, maximum: 256}
  beta: {type: number, minimum: 0.5, maximum: 1000}
  model: {enum: [higgs, pure_gauge]}
  rho: {type: number, exclusiveMinimum: 0, maximum: 100}
  g: {type: number, minimum: 0.01, maximum: 4}
  v2: {type: number, minimum: -100, maximum: 100}
  beta_c: {type: number, minimum: 0.5, maximum: 1000}
  beta_H_c: {type: number, minimum: 0.01, maximum: 10}
  v2_mode: {enum: [critical, fixed_amH]}
  configs: {type: integer, minimum: 1, maximum: 100000}
  precision: {enum: [float32, float64]}
  thermaliser: {enum: [langevin, heat_bath]}
  chain_length: {type: integer, minimum: 1, maximum: 1000}
  t_therm: {type: number, exclusiveMinimum: 0, maximum: 1000000}
  t_gap: {type: number, exclusiveMinimum: 0, maximum: 1000000}
  therm_dt: {type: number, minimum: 0.001}
  therm_interval: {type: number, exclusiveMinimum: 0, maximum: 50}
  friction: {type: number, exclusiveMinimum: 0}
  keep_fields: {type: boolean}
  t_run: {type: number, exclusiveMinimum: 0, maximum: 10000000}
  dt: {type: number, minimum: 0.001}
  integrator: {enum: [leapfrog, omelyan2, omelyan4]}
  sample_interval: {type: number, exclusiveMinimum: 0, maximum: 0.6}
  topology: {type: boolean}
  cool_interval: {type: number, exclusiveMinimum: 0, maximum: 4}
  cool_depth: {type: number, minimum: 0.125, maximum: 50}
  calibrate_interval: {type: number, exclusiveMinimum: 0}
  t_b: {type: number, exclusiveMinimum: 0}
  fit_min: {type: number, minimum: 0}
  fit_max: {type: number, exclusiveMinimum: 0}
