# What the scripts share. Source it from the root of the repository.

python=${PYTHON:-python3}
venv=$PWD/.venv
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$PWD/target}
# The stable ABI is the same for every interpreter, so none need be found, or cause a rebuild.
export PYO3_NO_PYTHON=1

fail() {
    echo "$0: $*" >&2
    exit 1
}

require_tools() {
    command -v cargo >/dev/null || fail "cargo is missing: install Rust"
    command -v "${CC:-cc}" >/dev/null || fail "a C compiler is missing: install gcc or clang"
    "$python" -c 'import sys, venv; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
        fail "Python 3.11 or later is missing: install it, or name it in PYTHON"
}

# One set of packages gives one set of features, so that every command reuses what the others
# compiled. PyO3 and the macros are slow to optimise, and no test gains from that.
workspace() {
    local package unoptimised=()
    for package in pyo3{,-build-config,-ffi,-macros,-macros-backend} target-lexicon \
        syn clap_derive serde_derive thiserror-impl zerocopy-derive; do
        unoptimised+=(--config "profile.dev.package.$package.opt-level=0")
    done
    cargo "$1" --workspace --locked "${unoptimised[@]}" "${@:2}"
}

# new_venv DIRECTORY PIP_INSTALL_ARGUMENT...
new_venv() {
    local directory=$1 pip
    shift
    if "$python" -m pip --help 2>/dev/null | grep -e '--python ' >/dev/null; then
        # Debian and its relatives ship Python without ensurepip.
        "$python" -m venv --clear --without-pip "$directory"
        pip=("$python" -m pip --python "$directory/bin/python")
    elif "$python" -c 'import ensurepip' 2>/dev/null; then
        "$python" -m venv --clear "$directory"
        pip=("$directory/bin/python" -m pip)
    else
        fail "$python has neither ensurepip nor pip 22.3 or later; on Debian, install python3-venv"
    fi
    "${pip[@]}" install --quiet --disable-pip-version-check --no-compile "$@"
}

# A virtual environment does not survive a move, so its place is part of the stamp.
install_requirements() {
    local wanted
    wanted=$(echo "$venv" && "$python" -VV && cat tools/python/requirements.txt)
    if [[ ! -x $venv/bin/python || $(cat "$venv/installed" 2>/dev/null) != "$wanted" ]]; then
        echo "installing the Python tools into $venv" >&2
        new_venv "$venv" --no-deps -r tools/python/requirements.txt
        echo "$wanted" >"$venv/installed"
    fi
}

# Runs a command while pip downloads. Testing its status here would switch `set -e` off inside it.
while_installing() {
    install_requirements &
    local installer=$!
    trap wait EXIT
    "$@"
    wait "$installer" || fail "the Python tools could not be installed"
}
