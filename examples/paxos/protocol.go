// Package paxos agrees on a log of commands by Multi-Paxos with flexible quorums.
package paxos

// A ballot belongs to one leader, for one life. The first is 1.
type ballot uint64

// A command is opaque to the protocol. The empty one does nothing.
type command string

// A proposal is a command under a ballot. The zero proposal stands for none.
type proposal struct {
	ballot  ballot
	command command
}

type kind uint8

const (
	kindPrepare kind = iota
	kindPromise
	kindAccept
	kindAccepted
)

// A message goes from a leader to all acceptors, or from an acceptor to the ballot's leader.
type message struct {
	kind    kind
	ballot  ballot
	from    int        // in replies
	slot    int        // in phase 2, from 0
	command command    // in kindAccept
	votes   []proposal // in kindPromise, by slot
}

// A group is a set of acceptors, with one bit for each of at most 64.
type group uint64

func (g group) with(acceptor int) group { return g | 1<<acceptor }

// quorums lists the groups that suffice for one phase. Each must meet each of the other phase.
type quorums []group

func (qs quorums) reachedBy(g group) bool {
	for _, q := range qs {
		if q&^g == 0 {
			return true
		}
	}
	return false
}

// put sets a slot's proposal, growing the slice as needed.
func put(proposals []proposal, slot int, p proposal) []proposal {
	for len(proposals) <= slot {
		proposals = append(proposals, proposal{})
	}
	proposals[slot] = p
	return proposals
}
