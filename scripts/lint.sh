#!/usr/bin/env bash
# Checks C++ (clang-format, clang-tidy), shell (shellcheck), Python (ruff, mypy), and JavaScript and CSS (Biome).
# Changes no file.
#
#   scripts/lint.sh            every file of the project
#   scripts/lint.sh FILE...    only those
set -euo pipefail

root="$(readlink -f "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/..")"
cache="${GRIDRISK_LINT_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/gridrisk-lint}"
mkdir -p "$cache"
cache="$(realpath "$cache")"
failed=()

check() {
    local name="$1"
    shift
    echo "== $name"
    "$@" || failed+=("$name")
}

digest() {
    sha256sum | cut -c 1-16
}

# clang cannot parse GCC's omp.h. Any version of LLVM's will do, and its packages exclude one another.
link_openmp_header() {
    local pattern='/usr/lib/llvm-*/lib/clang/*/include/omp.h'
    compgen -G "$pattern" >/dev/null || scripts/install.sh libomp-16-dev
    mkdir -p "$cache/include"
    ln -sf "$(compgen -G "$pattern" | tail -n 1)" "$cache/include/omp.h"
}

check_cpp() {
    local source=scripts/lint/skip_system_headers.cpp plugin
    check clang-format clang-format-16 --dry-run --Werror "$@"

    scripts/install.sh build
    cmake --preset strict --log-level=WARNING >/dev/null
    link_openmp_header
    plugin="$cache/plugin-$({ cat "$source"; clang-tidy-16 --version; } | digest).so"
    if [[ ! -f "$plugin" ]]; then
        g++ -std=c++17 -shared -fPIC -isystem "$(llvm-config-16 --includedir)" "$source" -o "$plugin.$$"
        mv "$plugin.$$" "$plugin"
    fi
    check clang-tidy python3 scripts/lint/cached_tidy.py --cache "$cache" --plugin "$plugin" "$@"
}

# Sets $tools to a virtual environment with the linters from PyPI.
install_tools() {
    local requirements=scripts/lint/requirements.txt
    tools="$cache/venv-$(digest <"$requirements")"
    if [[ ! -f "$tools/complete" ]]; then
        python3 -m venv --clear "$tools"
        "$tools/bin/pip" install --quiet --disable-pip-version-check --requirement "$requirements"
        touch "$tools/complete"
    fi
}

check_web() {
    install_tools
    check biome "$tools/bin/biome" ci --error-on-warnings --colors=off "$@"
}

check_python() {
    local file typed=()
    install_tools
    check "ruff check" "$tools/bin/ruff" check --quiet --no-cache "$@"
    check "ruff format" "$tools/bin/ruff" format --quiet --no-cache --diff "$@"

    for file in "$@"; do
        [[ "$file" == tests/* ]] || typed+=("$file")
    done
    ((${#typed[@]} == 0)) || check mypy "$tools/bin/mypy" --strict --cache-dir "$cache/mypy" "${typed[@]}"
}

files=()
for file in "$@"; do
    if [[ ! -f "$file" ]]; then
        echo "$0: $file is not a file" >&2
        exit 2
    fi
    files+=("$(realpath --relative-to "$root" "$file")")
done

cd "$root"
scripts/install.sh lint
if (($# == 0)); then
    listing="$(git -c core.quotePath=false ls-files --cached --others --exclude-standard)"
    mapfile -t files <<<"$listing"
fi

cpp=() shell=() python=() web=()
for file in "${files[@]}"; do
    [[ -f "$file" ]] || continue
    case "$file" in
    *.cpp | *.hpp) cpp+=("$file") ;;
    *.sh | *.bash | *.sbatch | .ci/run) shell+=("$file") ;;
    *.py) python+=("$file") ;;
    *.js | *.css) web+=("$file") ;;
    esac
done

((${#shell[@]} == 0)) || check shellcheck shellcheck "${shell[@]}"
((${#python[@]} == 0)) || check_python "${python[@]}"
((${#web[@]} == 0)) || check_web "${web[@]}"
((${#cpp[@]} == 0)) || check_cpp "${cpp[@]}"

if ((${#failed[@]} > 0)); then
    printf 'Lint failed: %s\n' "${failed[@]}" >&2
    exit 1
fi
echo "Lint is clean: ${#cpp[@]} C++, ${#shell[@]} shell, ${#python[@]} Python and ${#web[@]} web files."
