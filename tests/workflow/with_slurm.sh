#!/usr/bin/env bash
# with_slurm.sh DIR COMMAND...: run COMMAND beside a real one-node Slurm whose files are in DIR. Needs root.
#
# Everything runs in network, mount and process namespaces of its own. So Slurm can reach nothing else,
# a configuration already in /etc/slurm is neither seen nor touched, and no daemon outlives the command.
set -euo pipefail
if [ $$ != 1 ]; then
  exec unshare --net --mount --uts --pid --fork --kill-child --mount-proc bash "$0" "$@"
fi
dir=$1
shift

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo  # without a second address, Slurm's look-ups find no IPv4
mkdir -p "$dir"/{etc,state,spool}
mount --bind "$dir/etc" /etc/slurm  # the plugin looks for the configuration nowhere else
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=local
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=$dir/munge.sock
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
JobCompType=jobcomp/filetxt
JobCompLoc=$dir/jobs.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=8000
PartitionName=debug Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

(umask 077 && head -c 1024 /dev/urandom >"$dir/munge.key")
munged --force --key-file "$dir/munge.key" --socket "$dir/munge.sock" --pid-file "$dir/munged.pid" \
  --log-file "$dir/munged.log" --seed-file "$dir/munged.seed"
slurmctld
slurmd
for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format %t)" = idle ]; then
    "$@"
    exit
  fi
  sleep 1
done
echo "Slurm did not start. See the logs in $dir." >&2
exit 1
