package kernel

import "unsafe"

// A Weight is what a stored synapse adds to its accumulator.
type Weight interface{ float64 | uint16 }

const (
	// GroupSize is the number of synapses in a Group.
	GroupSize = 4
	// BankBits is the width of a target: it counts within a bank of accumulators.
	BankBits = 16
)

// A Group is the unit in which synapses are stored. A spare place has weight 0.
type Group[W Weight] struct {
	Target [GroupSize]uint16
	Weight [GroupSize]W
}

// A Heading begins a segment: the groups that follow it in memory and are due at
// the same step. Segments follow one another in a chain, which an empty one ends.
type Heading struct {
	Groups uint32
	Wait   uint16 // steps after the segment before, or after the spike
	Bank   uint16 // the same all along a chain
}

// Segment returns the groups that follow a heading, and the heading after them.
func Segment[W Weight](h *Heading) ([]Group[W], *Heading) {
	first := unsafe.Add(unsafe.Pointer(h), unsafe.Sizeof(*h))
	return unsafe.Slice((*Group[W])(first), h.Groups), (*Heading)(unsafe.Add(first, uintptr(h.Groups)*unsafe.Sizeof(Group[W]{})))
}

// A Cursor is a spike on its way along a chain. It repeats the heading that it
// has got to, so that waiting there does not touch the chain's memory.
type Cursor struct {
	At     *Heading
	Groups uint32
	Due    uint16 // the step, modulo 2¹⁶
	Bank   uint16
}

// Start returns a cursor at a heading whose wait begins at a step.
func Start(h *Heading, step uint16) Cursor { return Cursor{h, h.Groups, step + h.Wait, h.Bank} }

// AddFloats takes the cursors that due indexes in turn: it adds the weights of
// the cursor's segment to their targets in sums, one by one, and moves the cursor
// to the next heading. The caller must see to it that none of these segments is
// empty, and that all their targets lie within sums.
func AddFloats(sums []float64, cursors []Cursor, due []uint32) {
	if !addFloatsVector(sums, cursors, due) {
		addGo[float64](sums, cursors, due)
	}
}

// AddInts is [AddFloats] for uint16 weights. The sums wrap.
func AddInts(sums []uint32, cursors []Cursor, due []uint32) {
	if !addIntsVector(sums, cursors, due) {
		addGo[uint16](sums, cursors, due)
	}
}

func addGo[W Weight, S float64 | uint32](sums []S, cursors []Cursor, due []uint32) {
	for _, i := range due {
		c := &cursors[i]
		bank := sums[int(c.Bank)<<BankBits:]
		groups, next := Segment[W](c.At)
		for j := range groups {
			g := &groups[j]
			bank[g.Target[0]] += S(g.Weight[0])
			bank[g.Target[1]] += S(g.Weight[1])
			bank[g.Target[2]] += S(g.Weight[2])
			bank[g.Target[3]] += S(g.Weight[3])
		}
		*c = Start(next, c.Due)
	}
}
