#!/bin/sh
# Runs a command of tlacover on Etcd.tla. etcd's spec is read from its Go module.
set -e
command=$1
shift
go mod download go.etcd.io/raft/v3
go run ../../go/cmd/tlacover "$command" Etcd.tla --lib "$(go list -m -f '{{.Dir}}' go.etcd.io/raft/v3)/tla" --lib spec \
  --internal Work --internal Unfinished --observe Matched "$@"
