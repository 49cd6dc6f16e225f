"""The flags of `ggt`. Nothing numerical is imported here, so that help is prompt."""

import argparse
from pathlib import Path

from .. import __version__
from .run_flags import run_flags
from .table_flags import table_flags

METHODS = "d-extra, d-nids, d-pgpda, d-ge, d-atc-gt, d-gt, d-oco, doo-gt, oggt or full"
NETWORK_FORMATS = ("edges", "counted-edges", "adjlist", "adjacency")
OBJECTIVES = ("rate", "bound", "regret")


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="ggt",
        description="Certified step sizes for decentralized online learning.",
        epilog="Exit 0 on success, 1 for no certificate, a diverged run or a failed reproduction, 2 for bad input.",
    )
    top.add_argument("--version", action="version", version=f"ggtlib {__version__}")
    commands = top.add_subparsers(dest="command", required=True)
    summaries = {
        "certify": "prove a rate for a method and a step",
        "tune": "find the best certified step",
        "run": "learn a linear model from your data, on your network",
        "verify": "check a saved certificate again, with no solver",
    }
    certify, tune, run, verify = (
        commands.add_parser(name, help=text, description=text, allow_abbrev=False) for name, text in summaries.items()
    )
    for each in (certify, tune, run):
        _network_flags(each)
    for each in (certify, tune):
        each.add_argument("--curvature", metavar="FILE", help="a table with the columns node, mu and L")
        each.add_argument("--mu", type=float, metavar="X", help="the strong convexity of every node")
        each.add_argument("--L", type=float, metavar="Y", help="the smoothness of every node")
        each.add_argument("--method", required=True, metavar="NAME", help=METHODS + "; or all" * (each is tune))
        each.add_argument(
            "--link-failure",
            type=float,
            default=0.0,
            metavar="Q",
            help="the rate in mean square, for links that fail both ways, independently, with this probability",
        )
        each.add_argument("--save", metavar="FILE", help="write the certificate as JSON")
    certify.add_argument(
        "--eta", required=True, type=float, nargs="+", help="one step; four for oggt; or eta and a1 to a5 for full"
    )
    certify.add_argument("--exact", action="store_true", help="keep each node's own mu and L past 150 nodes")
    table_flags(run)
    run_flags(run, METHODS)
    tune.add_argument("--objective", default="rate", choices=OBJECTIVES, help="what to minimise (default: rate)")
    run.add_argument("--objective", choices=OBJECTIVES, help="tune the step for this, and choose nothing else")
    for each in (tune, run):
        each.add_argument("--seed", type=int, default=0, help="for whatever is random, such as the searches")
    verify.add_argument("file", metavar="FILE")
    for each in (certify, tune, run):
        each.add_argument("--encoding", metavar="NAME", help="the code page of files that are not Unicode (cp1252)")
    for each in (certify, tune, run, verify):
        each.add_argument("--json", action="store_true", help="print one JSON object")
    text = "run the paper's notebooks, and write the figures and a report"
    where = "Only a default run in a checkout, on the real data, rewrites notebooks/ and figures/. Any other goes to "
    where += "--out, or to a new folder in runs/. Needs the `notebooks` extra."
    _reproduce_flags(commands.add_parser("reproduce", help=text, description=text, epilog=where, allow_abbrev=False))
    return top


def _network_flags(command: argparse.ArgumentParser) -> None:
    add = command.add_argument_group("the network").add_argument
    kinds = "an edge list, a matrix (CSV, mtx, npy, npz, mat), GraphML, GEXF, GML, Pajek, or a name such as ring:20"
    add("--network", required=True, metavar="FILE", help=kinds)
    add("--network-format", choices=NETWORK_FORMATS, help="how to read a file that could be read in two ways")
    add("--network-part", metavar="NAME", help="the matrix or graph to take from a file that holds several")
    add("--undirected", action="store_true", help="make one-way links two-way")
    add("--largest-component", action="store_true", help="keep the largest component of a disconnected graph")


def _reproduce_flags(reproduce: argparse.ArgumentParser) -> None:
    add = reproduce.add_argument
    add("--quick", action="store_true", help="a trial: small problems, no verdicts, and no extras unless --only says")
    add("--only", action="append", default=[], metavar="NOTEBOOK", help="a number, name or folder; may be repeated")
    add("-p", action="append", default=[], nargs=2, metavar=("NAME", "VALUE"), help="set a notebook parameter")
    add("--out", type=Path, metavar="DIR", help="write the report, the figures and the executed notebooks here")
    add("--data", metavar="DIR", help="the folder with the occupancy files (or set GGT_DATA_DIR)")
    add("--offline", action="store_true", help="never download the data")
    add("--strict", action="store_true", help="fail rather than use simulated data")
    add("--check", action="store_true", help="compare with the committed CSVs; fails if there is nothing to compare")
    add("--study", action="store_true", help="measure the long sweeps anew; it resumes after an interruption")
    add("--copy-notebooks", type=Path, metavar="DIR", help="only copy the notebooks out for editing; replaces no file")
    add("--notebooks", type=Path, metavar="DIR", help="run the notebooks in this folder, such as edited copies")
