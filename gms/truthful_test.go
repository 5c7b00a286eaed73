package gms

import (
	"bytes"
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// isTruthful reports whether the node's stored state entitles it to send m.
// The spec assumes that a replica sends nothing else, and comparing states
// cannot show that: a message that no action asks for is never delivered.
func (n *node) isTruthful(m vr.Message) bool {
	s := n.disk
	if m.From != n.config.ID || m.To == m.From || m.To < 0 || m.To >= n.config.Replicas || m.View != s.View {
		return false
	}
	working := s.Status == vr.Normal && !s.Downloading
	leading, toLeader := working && m.From == n.leader(), m.To == n.leader()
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
		return s.StartViewChangeQuorum && toLeader && body.Last == stampOf(s.Log)
	case vr.StartView:
		return leading
	case vr.StartDownload:
		return s.Downloading && m.To == s.Donor &&
			!slices.ContainsFunc(body.ViewEnds, func(end vr.Viewstamp) bool { return !holds(s.Log, end) })
	case vr.DownloadChunk:
		position, end := body.Previous.Position+1, n.downloadEnd()
		return (leading || toLeader && s.Status == vr.ViewChange) &&
			holds(s.Log, body.Previous) && position <= end &&
			sameEntry(body.Entry, s.Log[position-1]) && body.Last == (position == end)
	}
	return false
}

func (n *node) leader() int { return n.disk.View % n.config.Replicas }

// downloadEnd is the last position that the node serves as a donor.
func (n *node) downloadEnd() int {
	if n.leader() == n.config.ID {
		return lastViewPosition(n.disk.Log)
	}
	return len(n.disk.Log)
}

func lastViewPosition(log []vr.Entry) int {
	position := len(log)
	for position > 0 && log[position-1].View == 0 {
		position--
	}
	return position
}

func stampOf(log []vr.Entry) vr.Viewstamp {
	stamp := vr.Viewstamp{Position: len(log)}
	if block := lastViewPosition(log); block > 0 {
		stamp.View = log[block-1].View
	}
	return stamp
}

func holds(log []vr.Entry, s vr.Viewstamp) bool {
	return 0 <= s.Position && s.Position <= len(log) && stampOf(log[:s.Position]) == s
}
