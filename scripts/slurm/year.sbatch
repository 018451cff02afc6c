#!/usr/bin/env bash
# A year of `gridrisk risk`, in as many turns in the queue as it needs. See docs/clusters.md.
#
#   sbatch [--ntasks=64 --time=4:00:00 ...] year.sbatch STUDY [OPTION...]
#
# GRIDRISK names the program, if it is not on the PATH.
#
#SBATCH --job-name=gridrisk-year
#SBATCH --ntasks=2
#SBATCH --time=1:00:00
#SBATCH --signal=USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

# Since Slurm 22.05, srun does not inherit this.
export SRUN_CPUS_PER_TASK="${SLURM_CPUS_PER_TASK:-1}"

# The early signal goes to the ranks, which save their work and exit with 75.
status=0
srun --mpi=pmix "${GRIDRISK:-gridrisk}" risk "$@" --resume || status=$?

# The limit ends a job whose time is too short for even one task.
if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < ${GRIDRISK_MOST_REQUEUES:-20})); then
    scontrol requeue "$SLURM_JOB_ID" ||
        echo "the job could not be requeued; its work is saved, so submit it again" >&2
fi
exit "$status"
