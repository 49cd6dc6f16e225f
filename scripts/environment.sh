# Sourced by run_all.sh and run_tests.sh, with $root set to the checkout.
# `environment LOCK EXTRA` sets $python to an interpreter that has that extra of ggtlib: the active one
# if it does, and otherwise the one in .venv, which is built from the lock file.

is_ready() {
    "$1" "$root/scripts/is_ready.py" "${@:2}" 2>/dev/null
}

# What `pip install -e` would do. setuptools cannot, where the path has braces in it.
link_checkout() {
    local packages
    packages="$("$1/bin/python" -c 'import site; print(site.getsitepackages()[0])')"
    printf '%s\n' "$root" >"$packages/ggtlib-checkout.pth"
    printf '%s\n' '#!/bin/sh' 'exec "$(dirname "$0")/python" -P -m ggtlib "$@"' >"$1/bin/ggt"
    chmod +x "$1/bin/ggt"
}

# setuptools cannot build a source package from such a path either, so the wheels are built through a link to it.
install_lock() (
    local venv="$1" lock="$2" quiet=(--quiet --disable-pip-version-check)
    if [[ "$venv" == *[{}\$]* ]]; then
        scratch="$(mktemp -d)"
        trap 'rm -rf "$scratch"' EXIT
        ln -s "$venv" "$scratch/venv"
        "$scratch/venv/bin/python" -m pip wheel "${quiet[@]}" --no-deps --wheel-dir "$scratch" -r "$lock"
        "$venv/bin/python" -m pip install "${quiet[@]}" "$scratch"/*.whl
    else
        "$venv/bin/python" -m pip install "${quiet[@]}" -r "$lock"
    fi
)

environment() {
    local lock="$root/$1" venv="$root/.venv" candidate
    shift
    python=""
    for candidate in ${PYTHON:+"$PYTHON"} python python3 python3.13 python3.12 python3.11 python3.14; do
        if is_ready "$candidate"; then
            python="$candidate"
            break
        fi
    done
    if [ -z "$python" ]; then
        echo "Python 3.11 or newer is needed, and none was found. Set PYTHON to name one." >&2
        exit 2
    fi
    if ! is_ready "$python" "$@"; then
        # The stamp is written last, so an interrupted or outdated installation is done again.
        local stamp="$venv/${lock##*/}"
        if ! { cmp -s "$lock" "$stamp" && is_ready "$venv/bin/python" "$@"; }; then
            echo "Installing ${lock##*/} into .venv (once; it takes a minute or two)" >&2
            "$venv/bin/python" -m pip --version >/dev/null 2>&1 || "$python" -m venv "$venv"
            install_lock "$venv" "$lock" >&2
            link_checkout "$venv"
            cp "$lock" "$stamp"
        fi
        python="$venv/bin/python"
    fi
    export PYTHONPATH="$root${PYTHONPATH:+:$PYTHONPATH}"
    export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1
}
