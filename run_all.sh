#!/usr/bin/env bash
# Regenerate every figure. ./run_all.sh --help lists the flags.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)"
. "$root/scripts/environment.sh"
environment requirements.lock notebooks
exec "$python" -P -m ggtlib.runner "$@"
