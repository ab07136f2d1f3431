"""The flags that set the paper's pipeline."""

import argparse

from gbm_core.paper import ADMISSIBLE, AVERAGES, CLOSURES, DERIVATIVES, INVERSIONS, RECIPES


def add_paper_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("the paper's pipeline").add_argument
    add("--recipe", choices=RECIPES,
        help="the paper's settings, or ours (the default); other flags override it")  # fmt: skip
    add("--depth", type=int, metavar="RUNGS")
    add("--factor", metavar="FORMULA",
        help="your own f(l), in l and x = 2 [E(0,l) - E(0,0)] / [E(l,0) - E(0,0)]")  # fmt: skip
    add("--closure", choices=["auto", *CLOSURES])
    add("--pade", type=_orders, metavar="N,D")
    add("--admissible", choices=ADMISSIBLE, help="the orders to choose among; low: N + D 6 to 10")
    add("--averaging", choices=AVERAGES)
    add("--inversion", choices=INVERSIONS)
    add("--derivative", choices=DERIVATIVES)
    for switch in ("correction", "pole-filter", "strict-filter", "regular-origin", "bands"):
        add(f"--{switch}", action=argparse.BooleanOptionalAction)
    add("--digits", type=int, metavar="N", help="redo it in mpmath, and measure the rounding")
    add("--noise", type=float, metavar="SHARE", help="of the first gap")
    add("--seed", type=int)


def _orders(text: str) -> tuple[int, int]:
    try:
        n, d = map(int, text.split(","))
    except ValueError:
        raise argparse.ArgumentTypeError("give two whole numbers, as in --pade 1,5") from None
    return n, d
