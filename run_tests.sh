#!/usr/bin/env bash
# Set up what the tests need and run them. Arguments go to pytest.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)"
. "$root/scripts/environment.sh"
environment requirements-dev.lock dev
cd "$root"
unset PYTHONDONTWRITEBYTECODE # hundreds of processes would each compile the package again
exec "$python" -m pytest -n 2 --dist worksteal "$@"
