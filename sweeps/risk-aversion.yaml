# yaml-language-server: $schema=spec.schema.json
version: 1
description: How the bid and the ask of a three-month put part as risk aversion grows, by strike.

sigma: 0.25
gamma: [0, log:0.001:1:13]
strike: lin:80:120:9
maturity: 0.25
spot: 100
payoff: put
side: [buyer, writer]
with: [implied_vol]
