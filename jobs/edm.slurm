#!/usr/bin/env bash
# sbatch jobs/edm.slurm N [LEVEL [OPTION]...]
# Bounds the nonnegative rank of edm:N. Ten minutes before the wall time it writes a checkpoint
# and requeues itself. Submit it from the checkout, or name that in CLIQUEMOMENT_ROOT.
#SBATCH --job-name=edm
#SBATCH --ntasks=16
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# shellcheck source=jobs/batch.sh
source "${CLIQUEMOMENT_ROOT:-${SLURM_SUBMIT_DIR:-.}}/jobs/batch.sh"

status=0
solve_edm "$SLURM_NTASKS" "${1:?give N, as in: sbatch jobs/edm.slurm 12}" "${2:-2}" "${@:3}" ||
  status=$?
end_slurm_job "$status"
