"""`ggt run`: the stages of `learning`, between the user's files and the results."""

from argparse import Namespace
from pathlib import Path

from ..analysis import NoCertificate
from ..learning.choices import choose, method_name
from ..learning.learner import Learner
from ..learning.processes import ALONE
from ..learning.stream import prepare
from .certificate_text import refuse
from .console import Console
from .rows import node_rows
from .run_inputs import network_and_settings
from .run_report import report


def run(options: Namespace, console: Console) -> int:
    if options.resume:
        raise ValueError("--resume needs --mpi: only such runs write checkpoints")
    network, settings = network_and_settings(options, console)
    rows = node_rows(options, network, range(network.n), ALONE.pool, console.notify, settings.share_set_aside)
    stream = prepare(rows, settings, ALONE.pool, console.notify)
    del rows  # the stream has its own copy
    Path(options.out).mkdir(parents=True, exist_ok=True)  # a folder that cannot be made should not cost a run
    try:
        choice = choose(settings, network, stream, console.notify, console.progress)
    except NoCertificate as error:
        return refuse(console, error, method_name(settings, network))
    console.progress(f"running {stream.steps + choice.replay:,} steps")
    learned = Learner(settings, stream, choice).finish()
    return report(learned, options.out, console)
