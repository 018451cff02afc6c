#!/usr/bin/env bash
# Builds the libFuzzer targets, and runs each until it has used its share of processor time.
#
#   fuzz/run.sh FOLDER [SECONDS [TARGET...]]     600 s for each of matlab, psse, tables and study by default
#
# FOLDER gets the build, each target's corpus and log, any input that fails, and a line for each run in
# summary.txt. The exit status is 1 if any target failed.
set -euo pipefail

here="$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")"
samples="$here/../tests/data/formats"
folder="$(realpath -m "${1:?usage: $0 FOLDER [SECONDS [TARGET...]]}")"
seconds="${2:-600}"
targets=("${@:3}")
((${#targets[@]} > 0)) || targets=(matlab psse tables study)

# Recording where each block was allocated takes much of the time. Replay a failing input to see it.
export ASAN_OPTIONS="malloc_context_size=0:${ASAN_OPTIONS:-}"

seed() {
    local corpus="$folder/corpus/$1"
    mkdir -p "$corpus"
    cp "$here/seeds/$1"/* "$corpus"
    case "$1" in
    matlab) cp "$samples"/*.m "$corpus" ;;
    psse) cp "$samples"/*.{raw,con,sub} "$corpus" ;;
    tables) cp "$samples"/*.{csv,xlsx} "$corpus" ;;
    esac
}

processor_seconds() {
    awk -v ticks="$(getconf CLK_TCK)" '{ print int(($14 + $15) / ticks) }' "/proc/$1/stat" 2>/dev/null
}

# libFuzzer's own limit goes by the clock, which on a busy machine would buy less work.
run() {
    local log="$folder/$1.log" used=0 now status=0 process
    "$folder/build/$1" "$folder/corpus/$1" -dict="$here/$1.dict" -max_len=4096 -timeout=600 -rss_limit_mb=4096 \
        -print_final_stats=1 -artifact_prefix="$folder/$1-" >"$log" 2>&1 &
    process=$!
    while kill -0 "$process" 2>/dev/null && now="$(processor_seconds "$process")"; do
        used="$now"
        if ((used >= seconds)); then
            kill -USR1 "$process" # It stops between two inputs, with status 0.
            break
        fi
        sleep 1
    done
    wait "$process" || status=$?
    echo "$1: status $status, $used s of processor time," \
        "$(awk '/number_of_executed_units/ { print $2 }' "$log") executions" | tee -a "$folder/summary.txt"
    return "$status"
}

"$here/../scripts/install.sh" fuzz
cmake -S "$here" -B "$folder/build" -G Ninja -DCMAKE_CXX_COMPILER=clang++-16 --log-level=WARNING >/dev/null
cmake --build "$folder/build" --target "${targets[@]}" >"$folder/build.log"

failed=0
for target in "${targets[@]}"; do
    seed "$target"
    run "$target" || failed=1
done
exit "$failed"
