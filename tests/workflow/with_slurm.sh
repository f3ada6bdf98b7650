#!/usr/bin/env bash
# with_slurm.sh DIR SITE COMMAND...: run COMMAND beside a real Slurm of two nodes, whose files are in DIR. Needs root.
#
# SITE is `accounting` (with Slurm's database), `plain` (without it), `forgetful` (dropping a job from the queue two
# seconds after its end), or `preempting` (ending any job to make room for one in the partition `urgent`).
#
# Everything runs in network, mount and process namespaces of its own. So Slurm can reach nothing else, a configuration
# already in /etc/slurm is neither seen nor touched, and no daemon outlives the command. Within them, each node has a
# network namespace and a host name of its own, joined to the login node by a bridge.
set -euo pipefail
if [ $$ != 1 ]; then
  exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
dir=$1 site=$2
shift 2

wait_for() {
  for _ in $(seq 240); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.5
  done
  echo "Gave up waiting for: $*" >&2
  tail -n 20 "$dir"/*.log >&2
  exit 1
}

hostname login
mkdir -p "$dir"/{etc,state,node1,node2}
printf '127.0.0.1 localhost\n192.0.2.10 login\n192.0.2.1 node1\n192.0.2.2 node2\n' >"$dir/hosts"
mount --bind "$dir/hosts" /etc/hosts
mount --bind "$dir/etc" /etc/slurm  # the plugin looks for the configuration nowhere else
mount -t tmpfs tmpfs /run           # where the namespaces' names and munge's socket go
ip link set lo up
ip link add switch type bridge
ip address add 192.0.2.10/24 dev switch
ip link set switch up
for n in 1 2; do
  ip netns add node$n
  ip link add port$n type veth peer name eth0 netns node$n
  ip link set port$n master switch up
  ip -n node$n address add 192.0.2.$n/24 dev eth0
  ip -n node$n link set eth0 up
  ip -n node$n link set lo up
done

cat >/etc/slurm/slurm.conf <<CONF
ClusterName=local
SlurmctldHost=login
SlurmUser=root
AuthType=auth/munge
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/%n
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/%n.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/%n.log
JobCompType=jobcomp/filetxt
JobCompLoc=$dir/jobs.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0
ReturnToService=2
NodeName=node[1-2] CPUs=1 RealMemory=8000
PartitionName=debug Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF

mkdir /run/munge
(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
munged --force --key-file "$dir/munge.key" --log-file "$dir/munged.log" --seed-file "$dir/munged.seed"

if [ "$site" = forgetful ]; then
  echo MinJobAge=2 >>/etc/slurm/slurm.conf
elif [ "$site" = preempting ]; then
  printf '%s\n' PreemptType=preempt/partition_prio PreemptMode=CANCEL \
    'PartitionName=urgent Nodes=ALL PriorityTier=9 MaxTime=INFINITE State=UP' >>/etc/slurm/slurm.conf
elif [ "$site" = accounting ]; then
  database=(--no-defaults --user=root --datadir="$dir/database")
  mariadb-install-db "${database[@]}" >"$dir/database.log" 2>&1
  mariadbd "${database[@]}" --skip-grant-tables --socket=/run/database.sock --bind-address=127.0.0.1 \
    >>"$dir/database.log" 2>&1 &
  wait_for mariadb --no-defaults --socket=/run/database.sock --execute 'select 1'
  (umask 077 && printf '%s\n' DbdHost=login SlurmUser=root StorageType=accounting_storage/mysql StorageHost=127.0.0.1 \
    StorageUser=root "LogFile=$dir/slurmdbd.log" "PidFile=$dir/slurmdbd.pid" >/etc/slurm/slurmdbd.conf)
  printf '%s\n' AccountingStorageType=accounting_storage/slurmdbd AccountingStorageHost=login >>/etc/slurm/slurm.conf
  slurmdbd
  wait_for sacctmgr --immediate add cluster local
fi

slurmctld
for n in 1 2; do
  nsenter --net=/run/netns/node$n unshare --uts sh -c "hostname node$n && slurmd"
done
wait_for sh -c '[ "$(sinfo --noheader --format "%D %t")" = "2 idle" ]'
"$@"
