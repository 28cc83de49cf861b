# yaml-language-server: $schema=spec.schema.json
version: 1
description: >-
  The example of Mudzimbabwe and Vulkov (arXiv 1503.09008), at spots round the strike.
  At a spot of 2, p = 0.229420 and q = 0.219420.

sigma: 0.3
gamma: 1
nu01: 1
nu10: 12
mu: 0.06
strike: 2
maturity: 1
spot: lin:1:3:21
with: [r0, r1, black_scholes]
