#!/usr/bin/env bash
# Print every benchmark as a ratio from this one run. Nothing else should be running.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")/.." && pwd)"
. "$root/scripts/environment.sh"
environment requirements-dev.lock dev
exec "$python" "$root/benchmarks/run.py" "$@"
