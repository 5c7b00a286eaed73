package cover

import "math"

// shiftPrices raises the supply side, or lowers the demand side, until an arc ahead is
// tight. The shift is zero if the other side's last one has already seen to that.
func (f *forest) shiftPrices(s side) {
	members := f.members[s].appendTo(f.active[:0])
	f.work += int64(len(f.members[s]) + len(members))
	least, nearest := uint32(none), f.orphans[:0]
	for _, v := range members {
		f.narrow(v, f.approached[s])
		if uint32(f.leeway[v]) > least {
			continue
		}
		slack := f.leastSlackOut(v, s)
		f.leeway[v] = uint8(min(slack, math.MaxUint8))
		if slack < least {
			least, nearest = slack, nearest[:0]
		}
		if slack == least {
			nearest = append(nearest, v)
		}
	}
	for _, v := range nearest {
		f.frontier[s].add(v)
	}
	for _, v := range members {
		node := &f.nodes[v]
		node.price += s.sign() * least
		f.tags[v] = tagOf(node.price, s)
		f.narrow(v, least)
	}
	f.approached[s] = 0
	f.approached[s.opposite()] = min(f.approached[s.opposite()]+least, math.MaxUint8)
}

func (f *forest) narrow(v, by uint32) {
	f.leeway[v] -= uint8(min(uint32(f.leeway[v]), by))
}

// leastSlackOut returns the least slack of v's arcs ahead that leave its side.
func (f *forest) leastSlackOut(v uint32, s side) uint32 {
	nodes, tags, sign := f.nodes, f.tags, s.sign()
	ahead, _, tight, _ := f.view(v, s)
	f.work += int64(len(ahead))
	least := uint32(none)
	for _, arc := range ahead {
		// An arc within the side reads node 0, which is cached, and counts as none.
		within := -uint32(oneIf(tags[arc.node()].side() == s))
		least = min(least, sign*(nodes[arc.node()&^within].price-tight)|within)
	}
	return least
}
