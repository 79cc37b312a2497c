$schema: https://json-schema.org/draft/2020-12/schema
description: What a config may hold, so that a mistyped key is an error. config.yaml explains the keys.
type: object
additionalProperties: false
properties:
  inputs: {type: array, minItems: 1, items: {type: string}}
  shards: &positive {type: integer, minimum: 1}
  output: {type: string}
  suftray: {type: string}
  build_options: &options {type: array, items: {type: [string, integer]}}
  searches:
    type: object
    propertyNames: {type: string, pattern: "^[^/{}]+$"}
    additionalProperties:
      type: object
      additionalProperties: false
      required: [patterns]
      properties:
        patterns: {type: string}
        options: *options
        locate: {type: boolean}
  build: &job
    type: object
    additionalProperties: false
    properties: {threads: *positive, mem_mb: *positive}
  merge: *job
  search: *job
  gather:
    type: object
    additionalProperties: false
    properties: {mem_mb: *positive}
