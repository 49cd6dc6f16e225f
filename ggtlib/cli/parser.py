"""The flags of `ggt`. Nothing numerical is imported here, so that help is prompt."""

from argparse import ArgumentParser
from pathlib import Path

from .. import __version__
from .run_flags import add_run_flags
from .table_flags import add_table_flags

METHODS = "d-extra, d-nids, d-pgpda, d-ge, d-atc-gt, d-gt, d-oco, doo-gt, oggt, full or push-pull"
CERTIFIED_METHODS = f"{METHODS}; or svl, whose steps follow from the network, mu and L"
NETWORK_FORMATS = ("edges", "counted-edges", "adjlist", "adjacency")
ORDERS = ("cycle", "any")
OBJECTIVES = ("rate", "bound", "regret")
WHERE_RESULTS_GO = (
    "Only a default run in a checkout, on the real data and with the notebooks' parameters unchanged, rewrites "
    "notebooks/ and figures/. Any other goes to --out, or to a new folder in runs/. Needs the `notebooks` extra. "
    "To read and edit the notebooks in JupyterLab, use ./run_all.sh --lab."
)


def parser() -> ArgumentParser:
    ggt = ArgumentParser(
        prog="ggt",
        description="Certified step sizes for decentralized online learning.",
        epilog="Exit 0 on success, 1 for no certificate, a diverged run or a failed reproduction, 2 for bad input.",
    )
    ggt.add_argument("--version", action="version", version=f"ggtlib {__version__}")
    commands = ggt.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str, epilog: str | None = None) -> ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, epilog=epilog, allow_abbrev=False)

    _define_certify(command("certify", "prove a rate for a method and a step"))
    _define_tune(command("tune", "find the best certified step"))
    _define_run(command("run", "learn a linear model from your data, on your network"))
    _define_verify(command("verify", "check a saved certificate again, with no solver"))
    _define_reproduce(
        command("reproduce", "run the paper's notebooks, and write the figures and a report", WHERE_RESULTS_GO)
    )
    return ggt


def _define_certify(certify: ArgumentParser) -> None:
    add = certify.add_argument
    _add_network_flags(certify, may_change=True)
    _add_certificate_flags(certify, CERTIFIED_METHODS)
    add("--eta", type=float, nargs="+", help="one step; four for oggt; eta and a1 to a5 for full; none for svl")
    add("--exact", action="store_true", help="keep each node's own mu and L past 150 nodes")
    _add_encoding_flag(certify)
    _add_json_flag(certify)


def _define_tune(tune: ArgumentParser) -> None:
    _add_network_flags(tune, may_change=True)
    _add_certificate_flags(tune, f"{CERTIFIED_METHODS}; or all")
    tune.add_argument("--objective", default="rate", choices=OBJECTIVES, help="what to minimise (default: rate)")
    _add_seed_flag(tune)
    _add_encoding_flag(tune)
    _add_json_flag(tune)


def _define_run(run: ArgumentParser) -> None:
    _add_network_flags(run, may_change=False)
    add_table_flags(run)
    add_run_flags(run, METHODS)
    run.add_argument("--objective", choices=OBJECTIVES, help="tune the step for this, and choose nothing else")
    _add_seed_flag(run)
    _add_encoding_flag(run)
    _add_json_flag(run)


def _define_verify(verify: ArgumentParser) -> None:
    verify.add_argument("file", metavar="FILE")
    _add_json_flag(verify)


def _define_reproduce(reproduce: ArgumentParser) -> None:
    add = reproduce.add_argument
    add("--quick", action="store_true", help="a trial: small problems, no verdicts, and no extras unless --only says")
    add("--only", action="extend", nargs="+", default=[], metavar="NOTEBOOK", help="numbers, names or folders")
    add("-p", action="append", default=[], nargs=2, metavar=("NAME", "VALUE"), help="set a notebook parameter")
    add("--out", type=Path, metavar="DIR", help="write the report, the figures and the executed notebooks here")
    add("--data", metavar="DIR", help="the folder with the occupancy files (or set GGT_DATA_DIR)")
    add("--offline", action="store_true", help="never download the data")
    add("--strict", action="store_true", help="fail rather than use simulated data")
    add("--check", action="store_true", help="compare with the committed CSVs; fails if there is nothing to compare")
    add("--study", action="store_true", help="measure the long sweeps anew; it resumes after an interruption")
    add("--copy-notebooks", type=Path, metavar="DIR", help="only copy the notebooks out for editing; replaces no file")
    add("--notebooks", type=Path, metavar="DIR", help="run the notebooks in this folder, such as edited copies")


def _add_network_flags(command: ArgumentParser, may_change: bool) -> None:
    add = command.add_argument_group("the network").add_argument
    files = "an edge list, a matrix (CSV, mtx, npy, npz, mat), METIS, GraphML, GEXF, GML, Pajek"
    kinds = f"{files}, or a name such as ring:20"
    if may_change:
        add("--network", required=True, action="append", nargs="+", metavar="FILE", help=kinds)
        add("--changing", choices=ORDERS, help="each step uses one of several networks: in turn, or in any order")
    else:
        add("--network", required=True, metavar="FILE", help=kinds)
    add("--network-format", choices=NETWORK_FORMATS, help="how to read a file that could be read in two ways")
    add("--network-part", metavar="NAME", help="the matrix or graph to take from a file that holds several")
    add("--undirected", action="store_true", help="make one-way links two-way")
    add("--directed", action="store_true", help="keep one-way links, for push-pull: on the edge a,b node b hears a")
    add("--largest-component", action="store_true", help="keep the largest component of a disconnected graph")


def _add_certificate_flags(command: ArgumentParser, methods: str) -> None:
    """What is to be certified, and where the certificate goes."""
    add = command.add_argument
    add("--curvature", metavar="FILE", help="a table with the columns node, mu and L")
    add("--mu", type=float, metavar="X", help="the strong convexity of every node")
    add("--L", type=float, metavar="Y", help="the smoothness of every node")
    add("--method", required=True, metavar="NAME", help=methods)
    add(
        "--link-failure",
        type=float,
        default=0.0,
        metavar="Q",
        help="the rate in mean square, for links that fail both ways, independently, with this probability",
    )
    add("--save", metavar="FILE", help="write the certificate as JSON")


def _add_seed_flag(command: ArgumentParser) -> None:
    command.add_argument("--seed", type=int, default=0, help="for whatever is random, such as the searches")


def _add_encoding_flag(command: ArgumentParser) -> None:
    command.add_argument("--encoding", metavar="NAME", help="the code page of files that are not Unicode (cp1252)")


def _add_json_flag(command: ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")
