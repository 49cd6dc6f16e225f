#!/usr/bin/env bash
# Set up an environment and run `ggt reproduce` in it, or with --lab JupyterLab. ./run_all.sh --help lists the flags.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)"
. "$root/scripts/environment.sh"
for argument in "$@"; do
    if [ "$argument" = --lab ]; then
        environment requirements.lock lab
        exec "$python" "$root/scripts/lab.py" "$@"
    fi
done
environment requirements.lock notebooks lab
exec "$python" -P -m ggtlib reproduce "$@"
