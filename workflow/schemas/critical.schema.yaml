$schema: https://json-schema.org/draft/2020-12/schema
description: One row of a table of critical couplings from dimensional reduction.
type: object
required: [rho, beta_c, N, beta_H_c]
additionalProperties: false
properties:
  rho: {type: number, exclusiveMinimum: 0, maximum: 100}
  beta_c: {type: number, minimum: 0.5, maximum: 1000}
  N: {type: integer, minimum: 1}
  beta_H_c: {type: number, minimum: 0.01, maximum: 10}
  source: {type: string}
