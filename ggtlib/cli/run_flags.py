"""The flags of `ggt run` that say how to learn."""

from argparse import ArgumentParser, BooleanOptionalAction

WHAT_IS_CHOSEN = (
    "With none of --eta, --objective and --smoothness, the run makes every choice below that you leave open, and "
    "prints them. With one of those three it makes none: no intercept, cap or replay unless you ask."
)
DEFAULT_METHOD = "oggt, unless it is chosen; push-pull on a directed network"


def add_run_flags(run: ArgumentParser, methods: str) -> None:
    add = run.add_argument_group("learning", WHAT_IS_CHOSEN).add_argument
    add("--loss", required=True, choices=("logistic", "least-squares"))
    add("--out", required=True, metavar="DIR")
    add("--method", metavar="NAME", help=f"{methods}; or a saved certificate.json ({DEFAULT_METHOD})")
    add("--eta", type=float, nargs="+", help="use this step, and do not tune")
    add("--gamma", type=float, default=0.01, help="the weight of the regulariser (default: 0.01)")
    add("--intercept", action=BooleanOptionalAction, help="learn an intercept too")
    add("--cap", type=float, metavar="X", help="weigh down each row whose own smoothness is above this")
    add("--replay", type=int, metavar="STEPS", help="go on with shuffled rows for so long, for models_mean.csv")
    add("--offline-share", type=float, metavar="X", help="the first rows, which estimate L (0.1; none with a cap)")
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
