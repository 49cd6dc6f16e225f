# Sourced by run_all.sh and run_tests.sh, with $root set to the checkout.
# `environment LOCK EXTRA [LOCKED]` sets $python to an interpreter that has that extra of ggtlib: the active one
# if it does, and otherwise the one in .venv, which is built from the lock file. LOCKED is the extra that
# the lock pins, if that is a larger one.

is_ready() {
    "$1" "$root/scripts/is_ready.py" "${@:2}" 2>/dev/null
}

# The interpreter of an environment. Windows keeps it in Scripts.
python_in() {
    if [ -e "$1/Scripts/python.exe" ]; then echo "$1/Scripts/python.exe"; else echo "$1/bin/python"; fi
}

# What `pip install -e` would do. setuptools cannot, where the path has braces in it.
link_checkout() {
    local python
    python="$(python_in "$1")"
    # Python writes the path, since bash on Windows spells it in a way that Python cannot read from a file.
    "$python" -c 'import os, pathlib, sys, sysconfig
pathlib.Path(sysconfig.get_path("purelib"), "ggtlib-checkout.pth").write_bytes(os.fsencode(sys.argv[1] + "\n"))' "$root"
    printf '%s\n' '#!/bin/sh' 'exec "$(dirname "$0")/python" -P -m ggtlib "$@"' >"${python%/*}/ggt"
    chmod +x "${python%/*}/ggt"
}

# setuptools cannot build a source package from such a path either, so the wheels are built through a link to it.
# `pip_install VENV ARGUMENTS...` is called as a condition, where `set -e` is off.
pip_install() (
    local venv="$1" quiet=(--quiet --disable-pip-version-check)
    shift
    if [[ "$venv" == *[{}\$]* ]]; then
        scratch="$(mktemp -d)"
        trap 'rm -rf "$scratch"' EXIT
        ln -s "$venv" "$scratch/venv" &&
            "$(python_in "$scratch/venv")" -m pip wheel "${quiet[@]}" --wheel-dir "$scratch" "$@" &&
            "$(python_in "$venv")" -m pip install "${quiet[@]}" "$scratch"/*.whl
    else
        "$(python_in "$venv")" -m pip install "${quiet[@]}" "$@"
    fi
)

# The pins, or where they have no wheels (a newer Python, an Intel Mac) the ranges of pyproject.toml.
install_packages() {
    local venv="$1" lock="$2" extra="$3"
    # Compiling one of these would take long and most likely fail.
    local compiled=numpy,scipy,pandas,matplotlib,scikit-learn,cvxpy,clarabel
    pip_install "$venv" --only-binary "$compiled" -r "$lock" && return
    echo "Notice: the versions in ${lock##*/} cannot be installed here, so the ranges in pyproject.toml are used." \
        "Results may differ slightly from the committed ones. Delete .venv to try the pins again."
    "$(python_in "$venv")" "$root/scripts/is_ready.py" --list "$extra" >"$venv/ranges.txt" || return
    # --prefer-binary alone would take the newest wheel of a package even if what that needs must be compiled.
    pip_install "$venv" --only-binary :all: -r "$venv/ranges.txt" && return
    echo "Notice: some package has no wheel for this machine, so pip will try to build it."
    pip_install "$venv" --prefer-binary -r "$venv/ranges.txt"
}

# The first interpreter that is new enough. Prints nothing if there is none.
find_python() {
    local candidate
    for candidate in ${PYTHON:+"$PYTHON"} python python3 python3.13 python3.12 python3.11 python3.14 python3.15 py; do
        if is_ready "$candidate" >/dev/null; then
            echo "$candidate"
            return
        fi
    done
}

# `update_venv BASE VENV LOCK EXTRA LOCKED` builds VENV with the interpreter BASE, unless it is up to date.
update_venv() {
    local base="$1" venv="$2" lock="$3" extra="$4" locked="$5"
    # The stamp is written last, so an interrupted or outdated installation is done again.
    local stamp="$venv/${lock##*/}"
    if cmp -s "$lock" "$stamp" && is_ready "$(python_in "$venv")" "$extra"; then
        return
    fi
    echo "Installing ${lock##*/} into .venv (once; it takes a minute or two)" >&2
    "$(python_in "$venv")" -m pip --version >/dev/null 2>&1 || "$base" -m venv "$venv"
    if ! install_packages "$venv" "$lock" "$locked" >&2; then
        echo "The packages could not be installed; pip's messages above say why." >&2
        exit 2
    fi
    link_checkout "$venv"
    cp "$lock" "$stamp"
}

# Sets $python to an interpreter that finds this checkout's package, and installs nothing.
bare_environment() {
    python="$(find_python)"
    if [ -z "$python" ]; then
        echo "Python 3.11 or newer is needed, and none was found. Set PYTHON to name one." >&2
        exit 2
    fi
    export PYTHONPATH="$root${PYTHONPATH:+:$PYTHONPATH}"
}

environment() {
    local lock="$root/$1" extra="$2" locked="${3:-$2}" venv="$root/.venv"
    bare_environment
    if ! is_ready "$python" "$extra"; then
        update_venv "$python" "$venv" "$lock" "$extra" "$locked"
        python="$(python_in "$venv")"
    fi
    export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 MKL_NUM_THREADS=1 VECLIB_MAXIMUM_THREADS=1
}
