#!/bin/bash
# Runs a command beside a private one-node Slurm, and stops that Slurm again.
#
#   with-slurm.sh COMMAND [ARG...]
#
# Needs root, and Debian's slurm-wlm and munge. The key, socket, state and logs
# live in a temporary folder, and the daemons listen on 127.0.0.1 only, on ports
# that are free. The command finds the cluster through SLURM_CONF; its one
# partition is "main", with a time limit of an hour.
#
# SITE_SETTINGS holds more lines for slurm.conf. SITE_MEMORY is what the node
# declares: RealMemory=8000 unless it is set, perhaps to nothing.
set -euo pipefail
PATH=$PATH:/usr/sbin

dir=$(mktemp -d)
chmod 755 "$dir"
export SLURM_CONF=$dir/slurm.conf
daemons=()

stop() {
	status=$?
	trap - EXIT
	if ((${#daemons[@]} == 3)); then
		timeout 10 scancel --partition=main || true
		for _ in {1..50}; do
			[[ $(timeout 10 squeue --noheader) ]] || break
			sleep 0.2
		done
	fi
	for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
		kill "${daemons[i]}" 2>/dev/null || true
		wait "${daemons[i]}" || true
	done
	((status == 0)) || tail -n 10 "$dir"/*.log >&2
	rm -rf "$dir"
	exit "$status"
}
trap stop EXIT
trap 'exit 130' INT TERM

# free_port prints a port that no socket of this machine uses.
free_port() {
	local port
	while port=$((20000 + RANDOM % 10000)); grep -qs ":$(printf %04X "$port") " /proc/net/tcp /proc/net/tcp6; do :; done
	echo "$port"
}

mkdir "$dir/state" "$dir/spool"
cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$(free_port)
SlurmdPort=$(free_port)
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=$dir/munge.socket
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=4 ${SITE_MEMORY-RealMemory=8000}
PartitionName=main Nodes=localhost Default=YES MaxTime=60 State=UP
${SITE_SETTINGS-}
CONF

# NoInAddrAny binds to the address of the host's name. Where that is not the
# loopback, each daemon gets a namespace in which the name is localhost.
as_localhost=()
if [[ $(getent ahostsv4 "$(hostname)" | cut -d' ' -f1 | sort -u) != 127.0.0.1 ]]; then
	as_localhost=(unshare --uts sh -c 'hostname localhost && exec "$@"' sh)
fi

mungekey --create --keyfile="$dir/munge.key"
munged --foreground --key-file="$dir/munge.key" --socket="$dir/munge.socket" \
	--pid-file="$dir/munged.pid" --seed-file="$dir/munge.seed" >"$dir/munged.log" 2>&1 &
daemons+=($!)
for _ in {1..50}; do
	[[ -S $dir/munge.socket ]] && break
	sleep 0.1
done
"${as_localhost[@]}" slurmctld -D >"$dir/slurmctld.log" 2>&1 &
daemons+=($!)
"${as_localhost[@]}" slurmd -D -N localhost >"$dir/slurmd.log" 2>&1 &
daemons+=($!)

until [[ $(timeout 10 sinfo --noheader --format=%t 2>/dev/null) == idle ]]; do
	if ((SECONDS > 60)); then
		echo "Slurm did not start" >&2
		exit 2
	fi
	sleep 0.3
done

"$@"
