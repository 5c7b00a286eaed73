package memcluster

import (
	"slices"

	"github.com/tlacover/tlacover/gms/vr"
)

// A Network holds what the nodes have sent. A scheduler loses a message by taking
// it out, and repeats one by leaving it in.
type Network struct {
	InFlight []vr.Message // in order of sending
	Links    Links
}

// Take empties the network.
func (n *Network) Take() []vr.Message {
	messages := n.InFlight
	n.InFlight = nil
	return messages
}

// Links reports whether messages get from one node to another.
type Links func(from, to int) bool

// Without links all nodes but those that are cut off.
func Without(cutOff ...int) Links {
	return func(from, to int) bool { return !slices.Contains(cutOff, from) && !slices.Contains(cutOff, to) }
}

// Groups links two nodes only if some group holds both.
func Groups(groups ...[]int) Links {
	return func(from, to int) bool {
		return slices.ContainsFunc(groups, func(g []int) bool { return slices.Contains(g, from) && slices.Contains(g, to) })
	}
}
