package epochtest

import (
	"strconv"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
	model "github.com/tlacover/tlacover/gms/internal/testing/bindings/epochmodel"
	"github.com/tlacover/tlacover/gms/vr"
	"github.com/tlacover/tlacover/go/runner"
)

// State takes each node's members from its memory, and the rest from its disk.
func (d *driver) State() model.State {
	nodes := make([]model.Node, len(d.Nodes))
	for id, n := range d.Nodes {
		stored, members := d.Disks[id].Stored, n.Members()
		var start pb.StoreSnapshot
		parse(stored.Snapshot.Data, &start)
		nodes[id] = model.Node{
			Epoch: int(members.GetEpoch()), Members: idsOf(members), NextId: int(members.GetNextId()),
			View: stored.View, Commit: stored.Commit - stored.Snapshot.Last.Position,
		}
		for _, pair := range start.Pairs {
			nodes[id].Base = valueOf(pair.Value)
		}
		for _, entry := range stored.Log {
			nodes[id].Log = append(nodes[id].Log, entryOf(entry))
		}
	}
	return model.State{Node: nodes}
}

func parse(data []byte, into proto.Message) {
	if err := proto.Unmarshal(data, into); err != nil {
		panic(runner.Unreadable(err))
	}
}

func idsOf(members *pb.Members) (ids []int) {
	for _, m := range members.GetMembers() {
		ids = append(ids, int(m.Id))
	}
	return ids
}

// valueOf returns 0 for an absent key.
func valueOf(value []byte) int {
	number, err := strconv.Atoi("0" + string(value))
	if err != nil {
		panic(runner.Unreadable(err))
	}
	return number
}

func entryOf(entry vr.Entry) model.Entry {
	if entry.IsViewBlock() {
		return model.ViewBlock{View: entry.View}
	}
	var command pb.Command
	parse(entry.Query, &command)
	if command.Members != nil {
		return model.Change{Members: idsOf(command.Members), NextId: int(command.Members.NextId)}
	}
	return model.Write{Value: valueOf(command.Value)}
}
