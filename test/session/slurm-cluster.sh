# Starts a one-node Slurm, and runs a command against it: sh slurm-cluster.sh PROGRAM ARG...
# It must be the first process of new network, host name and pid namespaces. So loopback is the only network, and
# the daemons end with the command.
set -e
[ $$ = 1 ] || { echo 'Run this by way of: npm run test:slurm' >&2; exit 2; }
ip link set lo up
# With 127.0.0.1 alone, getaddrinfo takes IPv4 for not configured.
ip address add 127.0.0.2/8 dev lo
hostname localhost

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
chmod 755 "$folder"
export SLURM_CONF="$folder/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$folder/munge.socket,cred_expire=5
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.log
ProctrackType=proctrack/linuxproc
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=localhost CPUs=1
PartitionName=low Nodes=localhost PriorityTier=1 Default=YES
PartitionName=high Nodes=localhost PriorityTier=2 PreemptMode=OFF
END

mungekey --create --keyfile="$folder/munge.key"
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
  --log-file="$folder/munged.log" --seed-file="$folder/munged.seed"
slurmctld
slurmd
"$@" || { tail -n 20 "$folder"/slurm*.log >&2; exit 1; }
