#!/bin/sh
#SBATCH --job-name=polyregrid-part
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=01:00:00
# Arguments: PARTS OUTPUT COMMAND...
# PARTS is an argument, not the size of the array, so that `sbatch --array=3` can redo one part.
set -eu
count=$1 output=$2
shift 2
exec polyregrid "$@" --shard "$SLURM_ARRAY_TASK_ID/$count" --threads "$SLURM_CPUS_PER_TASK" \
  -o "$output.parts/$SLURM_ARRAY_TASK_ID.${output##*.}"
