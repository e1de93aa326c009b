package kernel

import "unsafe"

// A Weight is what a stored synapse adds to its accumulator.
type Weight interface{ float64 | uint16 }

// GroupSize is the number of synapses in a Group.
const GroupSize = 4

// A Group is the unit in which synapses are stored. A spare place has weight 0.
type Group[W Weight] struct {
	Target [GroupSize]uint16
	Weight [GroupSize]W
}

// A Segment is a run of at least one group, whose targets count from Base.
type Segment[W Weight] struct {
	First     *Group[W]
	Len, Base uint32
}

// Groups returns the groups of s.
func (s Segment[W]) Groups() []Group[W] { return unsafe.Slice(s.First, s.Len) }

// AddFloats adds the weights of the segments to their targets in sums, one by
// one in order. The caller must see to it that all targets lie within sums.
func AddFloats(sums []float64, segments []Segment[float64]) {
	if !addFloatsVector(sums, segments) {
		addGo(sums, segments)
	}
}

// AddInts is [AddFloats] for integers. The sums wrap.
func AddInts(sums []uint32, segments []Segment[uint16]) {
	if !addIntsVector(sums, segments) {
		addGo(sums, segments)
	}
}

func addGo[W Weight, S float64 | uint32](sums []S, segments []Segment[W]) {
	for _, s := range segments {
		bank, groups := sums[s.Base:], s.Groups()
		for i := range groups {
			g := &groups[i]
			bank[g.Target[0]] += S(g.Weight[0])
			bank[g.Target[1]] += S(g.Weight[1])
			bank[g.Target[2]] += S(g.Weight[2])
			bank[g.Target[3]] += S(g.Weight[3])
		}
	}
}
