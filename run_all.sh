#!/usr/bin/env bash
# Set up an environment and run `ggt reproduce` in it, or with --lab JupyterLab. ./run_all.sh --help lists the flags.
set -euo pipefail
root="$(CDPATH= cd -- "$(dirname -- "${BASH_SOURCE[0]}")" && pwd)"
. "$root/scripts/environment.sh"

extra=notebooks
program=(-P -m ggtlib reproduce)
wants_help=false
for argument in "$@"; do
    case "$argument" in
    --lab)
        extra=lab
        program=("$root/scripts/lab.py")
        ;;
    -h | --help) wants_help=true ;;
    esac
done

if "$wants_help"; then
    bare_environment # both parsers need only the standard library
else
    environment requirements.lock "$extra" lab
fi
exec "$python" "${program[@]}" "$@"
