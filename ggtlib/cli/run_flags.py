"""The flags of `ggt run` that say how to learn."""

import argparse


def run_flags(run: argparse.ArgumentParser, methods: str) -> None:
    add = run.add_argument
    add("--loss", required=True, choices=("logistic", "least-squares"))
    add("--out", required=True, metavar="DIR")
    add("--method", default="oggt", metavar="NAME", help=methods + " (the default); or a saved certificate.json")
    add("--eta", type=float, nargs="+", help="use this step, and do not tune")
    add("--gamma", type=float, default=0.01, help="the weight of the regulariser (default: 0.01)")
    add("--intercept", action="store_true", help="learn an intercept too")
    add("--offline-share", type=float, default=0.1, metavar="X", help="the first rows, which estimate L (default: 0.1)")
    add(
        "--smoothness",
        choices=("mean", "sample", "stream"),
        help="take L from the mean offline loss (the default for logistic), from the worst offline sample (the "
        "default for least-squares), or from the worst sample of the whole stream, which is a guarantee",
    )
    add("--no-regret", action="store_true", help="skip the regret, which needs every node's data in one place")
    add("--mpi", action="store_true", help="spread the nodes over the ranks of mpiexec")
    add("--checkpoint-every", type=int, default=1000, metavar="STEPS", help="with --mpi (default: 1000)")
    add("--resume", action="store_true", help="with --mpi: go on from the checkpoint in --out")
