"""Planck's law in terms of x = hc / (wavelength k T), in decimal arithmetic."""

import sys
from decimal import Decimal, getcontext

# Differences lose a third of the digits: for --digits D, compute and print 1.5 D + 15 or more.
getcontext().prec = 90


def radiance(x: Decimal) -> Decimal:
    return x**5 / (x.exp() - 1)


for line in sys.stdin:
    print(radiance(Decimal(line)), flush=True)
