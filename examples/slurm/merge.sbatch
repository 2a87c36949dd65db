#!/bin/sh
#SBATCH --job-name=polyregrid-merge
#SBATCH --mem=2G
#SBATCH --time=01:00:00
# Argument: OUTPUT
set -eu
exec polyregrid merge "$1.parts"/*."${1##*.}" -o "$1"
