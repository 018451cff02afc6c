#!/usr/bin/env bash
# Installs what is missing, builds build/gridrisk, plans a year for the synthetic demo utility and writes its report.
# Arguments go to `gridrisk plan`, as in: scripts/demo.sh --set maintenance.budget_factor=2
set -euo pipefail
cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.."

scripts/install.sh build
cmake --preset release --log-level=WARNING >&2
cmake --build build --target gridrisk >&2

mkdir -p results
build/gridrisk plan configs/demo.toml -o results/demo.h5 --force "$@"
build/gridrisk report "$PWD/results/demo.h5" --force
