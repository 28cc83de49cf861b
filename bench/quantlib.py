"""Times QuantLib on the linear problem, on one core, and prints JSON.

    python3 bench/quantlib.py [sets] [nodes] [steps] [european | american | fixed-point]

`european` is the finite-difference engine on the box's contract: a one-year call struck at the spot, with sigma from 0.1
to 0.6. `american` is the same engine on a put at a rate of 0.05, and `fixed-point` is QdFpAmericanEngine on that put.
"""
import json
import math
import sys
import time

import QuantLib as ql

STRIKE = 2.0
DAMPING_STEPS = 2
given = sys.argv[1:]
*sizes, kind = given + ["512", "400", "100", "european"][len(given) :]
sets, nodes, steps = map(int, sizes)

today = ql.Date(1, 1, 2025)
ql.Settings.instance().evaluationDate = today
days = ql.Actual365Fixed()
sigma = ql.SimpleQuote(0.3)
rate = 0.0 if kind == "european" else 0.05
dividends, rates = (ql.YieldTermStructureHandle(ql.FlatForward(today, each, days)) for each in (0.0, rate))
volatility = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(sigma), days))
process = ql.BlackScholesMertonProcess(ql.QuoteHandle(ql.SimpleQuote(STRIKE)), dividends, rates, volatility)


def option_on(engine):
    side = ql.Option.Call if kind == "european" else ql.Option.Put
    exercise = ql.EuropeanExercise(today + 365) if kind == "european" else ql.AmericanExercise(today, today + 365)
    option = ql.VanillaOption(ql.PlainVanillaPayoff(side, STRIKE), exercise)
    option.setPricingEngine(engine)
    return option


def prices(option, count):
    for k in range(count):
        sigma.setValue(0.1 + 0.5 * (k % 16) / 15)
        yield option.NPV() / STRIKE


if kind == "european":
    exact = [math.erf((0.1 + 0.5 * k / 15) / math.sqrt(8)) for k in range(16)]
else:
    exact = list(prices(option_on(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.highPrecisionScheme())), 16))
if kind == "fixed-point":
    timed = option_on(ql.QdFpAmericanEngine(process, ql.QdFpAmericanEngine.fastScheme()))
else:
    timed = option_on(ql.FdBlackScholesVanillaEngine(process, steps, nodes, DAMPING_STEPS))

began = time.perf_counter()
error = max(abs(price - exact[k % 16]) for k, price in enumerate(prices(timed, sets)))
print(json.dumps({"version": ql.__version__, "seconds": (time.perf_counter() - began) / sets, "error": error}))
