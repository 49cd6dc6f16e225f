"""Open the notebooks in JupyterLab. Other flags go to it, such as --no-browser and --port 8890."""

import os
from argparse import ArgumentParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
JUPYTER_FLAGS = [
    f"--ServerApp.root_dir={ROOT}",  # the notebooks link to the pages in docs/
    "--LabApp.default_url=/lab/tree/notebooks/00_introduction.ipynb",
    "--allow-root",  # in a container there is often no other user
]


def main():
    parser = ArgumentParser(prog="./run_all.sh", description=__doc__, allow_abbrev=False)
    add = parser.add_argument
    add("--lab", action="store_true", required=True, help="open JupyterLab")
    add("--data", metavar="DIR", default=os.environ.get("GGT_DATA_DIR"), help="the folder with the occupancy files")
    add("--offline", action="store_true", help="never download the data")
    add("--strict", action="store_true", help="fail rather than use simulated data")
    options, for_jupyter = parser.parse_known_args()

    # The kernels inherit this process's environment, but each works in the folder of its notebook.
    if options.data:
        folder = Path(options.data).expanduser().resolve()
        if not folder.is_dir():
            parser.error(f"the data folder {options.data} does not exist")
        os.environ["GGT_DATA_DIR"] = str(folder)
    if options.offline:
        os.environ["GGT_OFFLINE"] = "1"
    if options.strict:
        os.environ["GGT_STRICT"] = "1"
    os.environ["JUPYTER_PREFER_ENV_PATH"] = "1"  # this Python, even if the user has registered another as python3

    from jupyterlab.labapp import LabApp  # only here, so that --help works before anything is installed

    LabApp.launch_instance([*JUPYTER_FLAGS, *for_jupyter])


if __name__ == "__main__":
    main()
