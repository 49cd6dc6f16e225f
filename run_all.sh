#!/usr/bin/env bash
# Set up an environment and run `ggt reproduce` in it. ./run_all.sh --help lists the flags.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)"
. "$root/scripts/environment.sh"
environment requirements.lock notebooks lab
exec "$python" -P -m ggtlib reproduce "$@"
