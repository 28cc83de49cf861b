# yaml-language-server: $schema=spec.schema.json
version: 1
description: >-
  Which of the four parameters move the price and the spread. Run it with "liqsweep sensitivity";
  "liqsweep sweep" prices a Sobol sample of the same box.

sigma: lin:0.1:0.6
gamma: log:0.01:10
nu01: lin:0.1:5
nu10: log:2:50
samples: 1024
seed: 1
output: [p, spread]
