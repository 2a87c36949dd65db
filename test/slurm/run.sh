#!/bin/sh
# Tests examples/slurm on a real one-node Slurm. Run it as root on a Debian machine that you can spare,
# after a build. It installs Slurm if need be. The daemons get their own network and process namespaces,
# so they can be reached by nothing else and end with this script.
set -eu
root=$(cd "$(dirname "$0")/../.." && pwd)

if [ "${1:-}" != inside ]; then
  packages="slurmctld slurmd slurm-client munge iproute2 netcdf-bin"
  if ! dpkg --status $packages >/dev/null 2>&1; then
    apt-get update
    DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends $packages
  fi
  folder=$(mktemp -d)
  trap 'rm -rf "$folder"' EXIT
  timeout 600 unshare --net --uts --pid --fork --kill-child --mount-proc "$0" inside "$folder"
  exit
fi

[ $$ -eq 1 ] || { echo "Run this script without arguments." >&2; exit 2; }
cli=$(cd "$root" && realpath "${POLYREGRID_DIST:-dist}/cli.js")
cd "$2"
mkdir bin state spool
printf '#!/bin/sh\nexec node "%s" "$@"\n' "$cli" >bin/polyregrid
chmod +x bin/polyregrid
export PATH="$PWD/bin:$PATH" SLURM_CONF="$PWD/slurm.conf"

hostname localhost
ip link set lo up
# With 127.0.0.1 alone, Slurm resolves no address.
ip address add 127.0.0.2/8 dev lo

cat >slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$PWD/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SchedulerParameters=batch_sched_delay=0,sched_interval=1
ReturnToService=2
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
NodeName=localhost CPUs=8 RealMemory=16000
PartitionName=test Nodes=localhost Default=YES State=UP
CONF

fail() {
  echo "FAIL $1" >&2
  tail -n 20 ./*.log ./*.parts/*.log >&2
  exit 1
}

wait_until() {
  for _ in $(seq 240); do
    if "$@"; then return; fi
    sleep 0.5
  done
  fail "waiting for $*"
}
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue --noheader)" ]; }

(umask 077 && head -c 128 /dev/urandom >munge.key)
munged --foreground --force --key-file=munge.key --socket="$PWD/munge.socket" \
  --pid-file=munge.pid --seed-file=munge.seed >munge.log 2>&1 &
wait_until test -S munge.socket
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &
wait_until node_is_idle

node "$root/test/slurm/inputs.js"
example=$root/examples/slurm
regrid="regrid days.nc --weights weights.nc"
aggregate="aggregate days.nc --regions boxes.geojson --id name"

"$example/submit.sh" 3 weights.nc weights days.nc --to n16 >/dev/null
"$example/submit.sh" 4 table.csv $aggregate >/dev/null
wait_until queue_is_empty
"$example/submit.sh" 4 regridded.nc $regrid >/dev/null
wait_until queue_is_empty

polyregrid regrid days.nc --to n16 -o whole.nc
polyregrid $aggregate -o whole.csv
values() { ncdump -p 9,17 "$1" | sed -n '/^data:/,$p'; }
same_values() { [ -f "$2" ] && [ "$(values "$1")" = "$(values "$2")" ]; }
same_values whole.nc regridded.nc || fail "sharded weights and regridding differ from one run"
echo "ok   sharded weights and regridding equal one run"
cmp whole.csv table.csv || fail "the sharded table differs from one run"
echo "ok   the sharded table equals one run"

rm regridded.nc regridded.nc.parts/2.nc
if sbatch --wait --output=refused.log "$example/merge.sbatch" regridded.nc >/dev/null; then
  fail "a merge without part 2 succeeded"
fi
grep -q "missing part 2/4" refused.log || fail "the lost part is not named"
sbatch --wait --array=2 --output=again.log "$example/part.sbatch" 4 regridded.nc $regrid >/dev/null
sbatch --wait --output=merged.log "$example/merge.sbatch" regridded.nc >/dev/null
same_values whole.nc regridded.nc || fail "the redone part differs"
echo "ok   a lost part is refused, and can be redone alone"
