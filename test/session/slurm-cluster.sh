# Starts a Slurm of two nodes, and runs a command against it: sh slurm-cluster.sh PROGRAM ARG...
# It must be the first process of new network, mount, host name and pid namespaces. So the bridge that it makes is the
# only network, and the daemons end with the command. Each node has a network namespace and a host name of its own.
set -e
[ $$ = 1 ] || { echo 'Run this by way of: npm run test:slurm' >&2; exit 2; }
ip link set lo up
hostname head
ip link add cluster type bridge
ip address add 192.0.2.10/24 dev cluster
ip link set cluster up

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
chmod 755 "$folder"
export SLURM_CONF="$folder/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=head(192.0.2.10)
SlurmUser=root
AuthInfo=socket=$folder/munge.socket,cred_expire=5
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool.%n
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.%n.pid
SlurmctldLogFile=$folder/slurmctld.log
SlurmdLogFile=$folder/slurmd.%n.log
ProctrackType=proctrack/linuxproc
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=sched_interval=1,batch_sched_delay=0
PreemptType=preempt/partition_prio
PreemptMode=REQUEUE
NodeName=node1 NodeAddr=192.0.2.1 CPUs=1
NodeName=node2 NodeAddr=192.0.2.2 CPUs=1
PartitionName=low Nodes=node[1-2] PriorityTier=1 Default=YES
PartitionName=high Nodes=node[1-2] PriorityTier=2 PreemptMode=OFF
END

# These mounts are seen only inside the namespace.
printf '127.0.0.1 localhost\n192.0.2.10 head\n192.0.2.1 node1\n192.0.2.2 node2\n' >"$folder/hosts"
mount --bind "$folder/hosts" /etc/hosts
mount -t tmpfs none /run

mungekey --create --keyfile="$folder/munge.key"
munged --force --key-file="$folder/munge.key" --socket="$folder/munge.socket" --pid-file="$folder/munged.pid" \
  --log-file="$folder/munged.log" --seed-file="$folder/munged.seed"
slurmctld
for number in 1 2; do
  node=node$number
  ip netns add $node
  ip link add $node type veth peer name eth0 netns $node
  ip link set $node master cluster up
  ip -n $node address add 192.0.2.$number/24 dev eth0
  ip -n $node link set eth0 up
  ip -n $node link set lo up
  nsenter --net=/run/netns/$node unshare --uts sh -c "hostname $node && slurmd -N $node"
done
"$@" || { tail -n 20 "$folder"/slurm*.log >&2; exit 1; }
