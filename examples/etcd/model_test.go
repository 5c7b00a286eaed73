// Package etcd tests go.etcd.io/raft/v3 against the spec that comes with it.
package etcd

import (
	"testing"

	"github.com/tlacover/tlacover/examples/etcd/model"
	"github.com/tlacover/tlacover/go/runner"
)

//go:generate sh generate.sh cover -o Etcd.cover
//go:generate sh generate.sh prepare --config Large.cfg -o Etcd.prepared
//go:generate go run ../../go/cmd/tlacover gen Etcd.prepared --package model -o model

var compared = runner.Only(model.VarCurrentTerm, model.VarState, model.VarVotedFor, model.VarLog, model.VarCommitIndex,
	model.VarMatched, model.VarMessages, model.VarPendingMessages)

func TestCover(t *testing.T) { model.Run(t, newDriver, compared, runner.Strict()) }

func TestExploration(t *testing.T) {
	model.Explore(t, newDriver, compared, runner.Strict(), runner.Steps(20_000))
}
