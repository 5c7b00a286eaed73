package gms

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/tlacover/tlacover/gms/internal/testing/memcluster"
	"github.com/tlacover/tlacover/gms/vr"
)

// truthfulOutput also demands that the disk backs each message.
func truthfulOutput(c *memcluster.Cluster[*memcluster.Core], id int) (*vr.Write, []vr.Message, error) {
	write, messages, err := memcluster.CoreOutput(c, id)
	if err != nil || len(messages) == 0 {
		return write, messages, err
	}
	state, stored := c.Nodes[id].State(), c.Disks[id].Stored
	if !memcluster.Equal(state, stored) {
		return nil, nil, fmt.Errorf("sent %s before storing %+v", describe(messages[0]), state)
	}
	for _, m := range messages {
		if m.From != id || !isTruthful(m, stored, len(c.Nodes)) {
			return nil, nil, fmt.Errorf("sent %s, which is untrue of %+v", describe(m), stored)
		}
	}
	return write, messages, nil
}

// isTruthful reports whether the stored state s entitles its replica to send m.
// The spec assumes that a replica sends nothing else, and comparing states
// cannot show that: a message that no action asks for is never delivered.
func isTruthful(m vr.Message, s vr.State, replicas int) bool {
	if m.To == m.From || m.To < 0 || m.To >= replicas || m.View != s.View {
		return false
	}
	leader := s.View % replicas
	working := s.Status == vr.Normal && !s.Downloading
	leading, toLeader := working && m.From == leader, m.To == leader
	switch body := m.Body.(type) {
	case vr.Prepare:
		return leading && body.Commit == s.Commit &&
			lastViewPosition(s.Log) < body.Position && body.Position <= len(s.Log) &&
			bytes.Equal(body.Query, s.Log[body.Position-1].Query)
	case vr.Commit:
		return leading && body.Commit == s.Commit
	case vr.PrepareOK:
		return working && toLeader && body.Position == len(s.Log)
	case vr.StartViewChange:
		return s.Status == vr.ViewChange
	case vr.DoViewChange:
		return s.StartViewChangeQuorum && toLeader && body.Last == memcluster.Stamp(s, len(s.Log))
	case vr.StartView:
		return leading
	case vr.StartDownload:
		return s.Downloading && m.To == s.Donor &&
			!slices.ContainsFunc(body.ViewEnds, func(end vr.Viewstamp) bool { return !memcluster.Holds(s, end) })
	case vr.DownloadChunk:
		position, end := body.Previous.Position+1, downloadEnd(s, m.From == leader)
		return (leading || toLeader && s.Status == vr.ViewChange) &&
			memcluster.Holds(s, body.Previous) && position <= end &&
			memcluster.SameEntry(body.Entry, s.Log[position-1]) && body.Last == (position == end)
	}
	return false
}

// downloadEnd is the last position that a replica serves as a donor.
func downloadEnd(s vr.State, isLeader bool) int {
	if isLeader {
		return lastViewPosition(s.Log)
	}
	return len(s.Log)
}

func lastViewPosition(log []vr.Entry) int {
	position := len(log)
	for position > 0 && log[position-1].View == 0 {
		position--
	}
	return position
}

func describe(m vr.Message) string {
	return fmt.Sprintf("%T%+v of view %d to replica %d", m.Body, m.Body, m.View, m.To)
}
