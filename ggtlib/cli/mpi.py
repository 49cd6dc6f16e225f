"""`ggt run --mpi`: the flags as a job, and its outcome as text and an exit code."""

import sys
import traceback
from argparse import Namespace
from functools import partial
from pathlib import Path

from ..analysis import NoCertificate
from ..distributed.job import Job
from ..distributed.ranks import Ranks, Stopped
from ..learning.choices import method_name
from ..learning.settings import Settings
from ..network import Network
from .certificate_text import refuse
from .console import BAD_INPUT, FAILURE, INTERRUPTED, Console
from .errors import EXPECTED, cause
from .rows import node_rows
from .run_inputs import network_and_settings
from .run_report import report

CRASH = 3  # the exit code of an unexpected exception


def run(options: Namespace, console: Console) -> int:
    ranks = Ranks()
    try:
        with ranks.stopping_together():
            network, settings = network_and_settings(options, console)
            job = _job(network, settings, options, console, ranks)
        return job.run(partial(report, out=options.out, console=console))
    except Stopped as stop:
        if ranks.rank == 0:
            print(f"ggt: {stop}", file=sys.stderr, flush=True)
        return BAD_INPUT
    except NoCertificate as error:
        if ranks.rank == 0:
            refuse(console, error, method_name(settings, network))
        return FAILURE
    except EXPECTED as error:
        ranks.abort(cause(error), BAD_INPUT)
    except KeyboardInterrupt:
        ranks.abort_quietly(INTERRUPTED)
    except BaseException:
        ranks.abort(traceback.format_exc(), CRASH)


def _job(network: Network, settings: Settings, options: Namespace, console: Console, ranks: Ranks) -> Job:
    return Job(
        ranks,
        network,
        settings,
        read_rows=partial(node_rows, options, network),
        folder=Path(options.out, "checkpoint"),
        checkpoint_every=options.checkpoint_every,
        resume=options.resume,
        notify=console.notify,
        progress=console.progress,
    )
