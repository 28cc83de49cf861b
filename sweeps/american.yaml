# yaml-language-server: $schema=spec.schema.json
version: 1
description: What the right to exercise early is worth on a stock with two dividends to come, and where to use it.

exercise: american
exdiv: 1.2@0.2+1.2@0.45
payoff: [call, put]
strike: 100
maturity: 0.5
spot: lin:80:120:9
sigma: 0.25
rate: 0.04
gamma: 0.1
side: [buyer, writer]
with: [premium, boundary, boundary_q]
