package cover

import (
	"math"
	"slices"
)

// cutOff makes an orphan of v. Its descendants keep their links for now.
func (f *forest) cutOff(v uint32) {
	f.nodes[v].scratch = uint32(lostLink)
	f.orphans = append(f.orphans, v)
}

// mend rehangs or frees every orphan, unless the forest is given up first.
func (f *forest) mend() {
	f.clock = f.lastLabel + 1
	if f.clock > math.MaxInt32 {
		for v := range f.nodes {
			f.nodes[v].label = 0
		}
		f.clock, f.lastLabel = 1, 0
	}
	for i, fetched := 0, 0; i < len(f.orphans) && f.goesOn(); i++ {
		if i >= fetched && len(f.orphans)-i > 2 {
			fetched = min(len(f.orphans), i+prefetchBatch)
			f.readRows(f.orphans[i:fetched])
		}
		f.rehang(f.orphans[i])
	}
}

// rehang gives an orphan the parent that is nearest to a root. If there is none, it
// frees the orphan and cuts off its children.
func (f *forest) rehang(v uint32) {
	nodes, s := f.nodes, f.tags[v].side()
	ahead, behind, tightAhead, tightBehind := f.view(v, s)
	f.work += int64(len(ahead) + len(behind))

	// Parents and children are on the same side and over tight arcs, as tags show.
	f.active = slices.Grow(f.active[:0], len(ahead)+len(behind))
	kin := f.active[:cap(f.active)]
	kinBehind := f.pick(kin, behind, tagOf(tightBehind, s))
	kin = kin[:kinBehind+f.pick(kin[kinBehind:], ahead, tagOf(tightAhead, s))]

	parent, least := lostLink, uint32(none)
	for i, entry := range kin {
		u, isAhead := arc(entry).node(), i >= kinBehind
		canGrowToV := isAhead && arc(entry).hasFlow() || !isAhead && nodes[u].price == tightBehind
		if canGrowToV && link(nodes[u].scratch).node() != v {
			if depth := f.depth(u); depth < least {
				parent, least = linkTo(u, isAhead), depth
			}
		}
	}
	if parent != lostLink {
		nodes[v].scratch = uint32(parent)
		return
	}

	f.tags[v] &^= sideBits
	f.size[s]--
	f.members[s].remove(v)
	f.frontier[s].remove(v)
	for _, arc := range behind {
		f.leeway[arc.node()] = 0
	}
	for _, entry := range kin {
		u := arc(entry).node()
		f.frontier[s].add(u) // it may yet be rehung, and then claim v
		if link(nodes[u].scratch).node() == v {
			f.cutOff(u)
		}
	}
}

// pick copies the arcs whose neighbours have a tag, and returns their number.
func (f *forest) pick(picked []uint32, arcs []arc, wanted tag) int {
	tags, count := f.tags, 0
	for _, arc := range arcs {
		picked[count] = uint32(arc)
		count += oneIf(tags[arc.node()] == wanted)
	}
	return count
}

// depth returns the number of links from v to its root, or none if one is lost. It
// labels the nodes on the way, so that later walks can stop at them.
func (f *forest) depth(v uint32) uint32 {
	nodes := f.nodes
	top, links := v, uint32(0)
	for nodes[top].label < f.clock {
		f.work++
		switch parent := link(nodes[top].scratch); parent {
		case lostLink:
			return none
		case rootLink:
			nodes[top].label = f.clock
		default:
			top, links = parent.node(), links+1
		}
	}
	label := nodes[top].label + links
	f.lastLabel = max(f.lastLabel, label)
	for next := label; v != top; v, next = link(nodes[v].scratch).node(), next-1 {
		nodes[v].label = next
	}
	return label - f.clock
}
