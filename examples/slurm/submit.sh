#!/bin/sh
# Runs a polyregrid command as a Slurm job array, and merges the parts once all have succeeded.
#
#   submit.sh PARTS OUTPUT COMMAND...
#   submit.sh 12 tas_1deg.nc regrid tas.nc --to 1deg
#
# Prints the id of the merging job. Set SBATCH_PARTITION, SBATCH_ACCOUNT and the like as your site asks.
set -eu
[ $# -ge 3 ] || { echo "usage: submit.sh PARTS OUTPUT COMMAND..." >&2; exit 2; }
here=$(dirname "$0") count=$1 output=$2
shift 2

mkdir -p "$output.parts"
array=$(sbatch --parsable --array="0-$((count - 1))" --output="$output.parts/%a.log" \
  "$here/part.sbatch" "$count" "$output" "$@")
sbatch --parsable --dependency="afterok:${array%%;*}" --kill-on-invalid-dep=yes \
  --output="$output.parts/merge.log" "$here/merge.sbatch" "$output"
