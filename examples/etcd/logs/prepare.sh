#!/bin/sh
# Prepares Logged.tla with the config $1 as the file $2, and any more flags. etcd's spec is read where Go keeps its module.
set -eu
config=$1 output=$2
shift 2
go mod download go.etcd.io/raft/v3
module=$(go list -m -f '{{.Dir}}' go.etcd.io/raft/v3)
actions=
for action in Start Deliver Handle Replied Follow Apply Timeout BecomeLeader Ready ClientRequest AdvanceCommitIndex \
  RequestVote Heartbeat SendEntries SendSnapshot AppendEntriesToSelf AddNewServer AddLearner DeleteServer; do
  actions="$actions --action $action"
done
# shellcheck disable=SC2086
go run ../../../go/cmd/tlacover prepare Logged.tla --config "$config" -o "$output" --lib ../spec --lib "$module/tla" --internal Handle $actions "$@"
