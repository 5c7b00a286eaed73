package graph

// A Role says who takes a step.
type Role uint8

const (
	// Called is a step that the driver is asked to take.
	Called Role = iota
	// Internal is one that the code takes by itself, before or after a call's own step.
	Internal
	// Environment is one that the runner chooses, and in which the code takes no part.
	Environment
)

// Role returns that of a step of a walk.
func (g *Graph) Role(step uint32) Role {
	if g.Roles == nil || IsRefusal(step) {
		return Called
	}
	return g.Roles[step]
}

// CalledLabels tells for each label whether it is a call that a driver is asked for somewhere.
func (g *Graph) CalledLabels() []bool {
	isCalled := make([]bool, len(g.Labels))
	for edge, label := range g.EdgeLabel {
		isCalled[g.Call(label)] = isCalled[g.Call(label)] || g.Role(uint32(edge)) == Called
	}
	return isCalled
}
