#!/usr/bin/env bash
# `gridrisk sweep` as a job array. Each task runs one part, in as many turns in the queue as it needs, and the
# last to finish merges the parts into RESULT. See docs/clusters.md.
#
#   sbatch [--array=1-8 --ntasks=16 ...] sweep.sbatch STUDY RESULT [OPTION...]
#
# GRIDRISK names the program, if it is not on the PATH.
#
#SBATCH --job-name=gridrisk-sweep
#SBATCH --array=1-4
#SBATCH --ntasks=1
#SBATCH --time=1:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

count="${SLURM_ARRAY_TASK_COUNT:-0}"
if (($# < 2 || ${SLURM_ARRAY_TASK_MIN:-0} != 1 || ${SLURM_ARRAY_TASK_MAX:-0} != count)); then
    echo "usage: sbatch --array=1-N sweep.sbatch STUDY RESULT [OPTION...]" >&2
    exit 2
fi
program="${GRIDRISK:-gridrisk}" study="$1" result="$2"
shift 2
parts=()
for ((part = 1; part <= count; ++part)); do
    parts[part]="${result%.h5}-$part-of-$count.h5"
done

# Since Slurm 22.05, srun does not inherit this.
export SRUN_CPUS_PER_TASK="${SLURM_CPUS_PER_TASK:-1}"

# The early signal goes to the ranks, which save their work and exit with 75.
status=0
srun --mpi=pmix "$program" sweep "$study" "$@" --resume \
    --part "$SLURM_ARRAY_TASK_ID/$count" -o "${parts[SLURM_ARRAY_TASK_ID]}" || status=$?

# The limit ends a job whose time is too short for even one task.
if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < ${GRIDRISK_MOST_REQUEUES:-20})); then
    scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" ||
        echo "the job could not be requeued; its work is saved, so submit it again" >&2
fi
((status <= 1)) || exit "$status"

# A part has its name only once it is complete.
for part in "${parts[@]}"; do
    [[ -e "$part" ]] || exit "$status"
done
# Two tasks may finish together. They take turns, where the file system has locks, and the second finds it done.
exec 9>>"${parts[1]}"
flock 9 || true
for part in "${parts[@]}"; do
    if [[ ! -e "$result" || "$part" -nt "$result" ]]; then
        SLURM_NTASKS=1 exec "$program" sweep -o "$result" --merge "${parts[@]}"
    fi
done
exit "$status"
