#!/usr/bin/env bash
# sbatch [--array=FIRST-LAST] jobs/edm_array.slurm [LEVEL [OPTION]...]
# One task for each n, which runs as jobs/edm.slurm does. Each task that ends or stops brings
# results/edm-level-LEVEL.csv up to date.
#SBATCH --job-name=edm-array
#SBATCH --array=4-12
#SBATCH --ntasks=8
#SBATCH --mem-per-cpu=2G
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@600
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# shellcheck source=jobs/batch.sh
source "${CLIQUEMOMENT_ROOT:-${SLURM_SUBMIT_DIR:-.}}/jobs/batch.sh"

level=${1:-2} status=0
solve_edm "$SLURM_NTASKS" "$SLURM_ARRAY_TASK_ID" "$level" "${@:2}" || status=$?
collect_table "$level"
end_slurm_job "$status"
