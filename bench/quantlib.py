"""Times QuantLib's finite-difference engine on the linear problem, on one core, and prints JSON.

    python3 bench/quantlib.py [sets] [nodes] [steps]

The contract is the standard box's: a one-year call struck at the spot, 2, with sigma from 0.1 to 0.6.
"""
import json
import math
import sys
import time

import QuantLib as ql

STRIKE = 2.0
DAMPING_STEPS = 2
sets, nodes, steps = map(int, sys.argv[1:]) if len(sys.argv) > 1 else (512, 400, 100)

today = ql.Date(1, 1, 2025)
ql.Settings.instance().evaluationDate = today
days = ql.Actual365Fixed()
sigma = ql.SimpleQuote(0.3)
flat = ql.YieldTermStructureHandle(ql.FlatForward(today, 0.0, days))
volatility = ql.BlackConstantVol(today, ql.NullCalendar(), ql.QuoteHandle(sigma), days)
process = ql.BlackScholesMertonProcess(
    ql.QuoteHandle(ql.SimpleQuote(STRIKE)), flat, flat, ql.BlackVolTermStructureHandle(volatility)
)
option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), ql.EuropeanExercise(today + 365))
option.setPricingEngine(ql.FdBlackScholesVanillaEngine(process, steps, nodes, DAMPING_STEPS))

error = 0.0
began = time.perf_counter()
for k in range(sets):
    sigma.setValue(0.1 + 0.5 * (k % 16) / 15)
    error = max(error, abs(option.NPV() / STRIKE - math.erf(sigma.value() / math.sqrt(8))))
print(json.dumps({"version": ql.__version__, "seconds": (time.perf_counter() - began) / sets, "error": error}))
