# yaml-language-server: $schema=spec.schema.json
version: 1
description: A put, a put spread and a butterfly, written, under four market regimes and moves of the spot.

# The regimes: calm, nervous, stressed, and frozen for three months at a time.
paired: [sigma, nu01, nu10]
sigma: [0.15, 0.25, 0.45, 0.7]
nu01: [0.2, 1, 4, 8]
nu10: [100, 50, 12, 4]

gamma: 0.05
strike: 100
maturity: [0.25, 1]
spot: lin:70:130:7
payoff: [put, put@100-put@90, call@90-2*call@100+call@110]
side: writer
rate: 0.03
with: [delta, black_scholes]
