package schedule

import (
	"cmp"
	"slices"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// A placer is a list scheduler that works backward from a neuron's last cycle.
// It places a node once all its users have their places.
type placer struct {
	*graph
	s        *Schedule
	placed   []int                 // by node: how many of its users
	due      []int                 // by node: how many levels before the end its value is needed
	released map[int][]circuit.Ref // nodes that need a unit, by the Left that they would like
	waiting  [units][]circuit.Ref  // those that could take it, the most urgent last
	pending  int                   // nodes in released and waiting
}

// place returns a schedule, and whether a product had to wait for a multiplier.
func (g *graph) place(multipliers int) (s *Schedule, crowded bool) {
	n := len(g.nodes)
	s = &Schedule{Circuit: g.c, Left: slices.Repeat([]int{Never}, n), InputCycles: 1, least: inputsReady + 1}
	p := &placer{graph: g, s: s, placed: make([]int, n), due: make([]int, n), released: map[int][]circuit.Ref{}}
	p.need(g.results, resultDepth)
	for left, drawFrom := 0, 0; p.pending > 0; left++ {
		p.release(left)
		p.multiply(p.start(multiplier, multipliers, left))
		crowded = crowded || len(p.waiting[multiplier]) > 0
		s.Lookups = append(s.Lookups, p.start(table, 1, left)...)
		if left >= drawFrom && len(p.waiting[threefry]) > 0 {
			s.Draws, drawFrom = append(s.Draws, p.start(threefry, 1, left)...), left+drawCycles
		}
	}
	for _, ops := range append([][]circuit.Ref{s.Lookups, s.Draws}, s.Multipliers...) {
		slices.Reverse(ops)
	}
	for i, op := range g.c.Ops {
		if op.Kind == circuit.Random {
			s.Left[i] = s.Left[g.nodes[i].origin]
		}
	}
	return s, crowded
}

// need notes that a user reads some nodes so many levels before the end.
func (p *placer) need(refs []circuit.Ref, due int) {
	for _, ref := range refs {
		p.due[ref] = max(p.due[ref], due)
		if p.placed[ref]++; p.placed[ref] == p.nodes[ref].users {
			p.settle(ref)
		}
	}
}

// settle deals with a node whose users all have their places.
func (p *placer) settle(ref circuit.Ref) {
	n, due := &p.nodes[ref], p.due[ref]
	firstUse := (due - 1) / cycleDepth
	switch kind := p.c.Ops[ref].Kind; {
	case kind == circuit.State || kind == circuit.Param:
		p.s.least = max(p.s.least, wordsReady+firstUse+1)
	case kind == circuit.Input:
		p.s.InputCycles = max(p.s.InputCycles, firstUse+1)
		p.s.least = max(p.s.least, inputsReady+p.s.InputCycles)
	case n.unit != ownLogic:
		p.released[firstUse+n.latency] = append(p.released[firstUse+n.latency], ref)
		p.pending++
	case n.depth > 0:
		left := (due + n.depth - 1) / cycleDepth
		p.put(ref, left, max(due, left*cycleDepth))
	}
}

// put places a node in a cycle, to end so many levels before the neuron does.
func (p *placer) put(ref circuit.Ref, left, end int) {
	p.s.Left[ref], p.s.least = left, max(p.s.least, left+1)
	p.need(p.nodes[ref].operands, end+p.nodes[ref].depth)
}

// release lets the nodes wait for their units that can start in a cycle. The
// more has to come before a node, the more urgent it is.
func (p *placer) release(left int) {
	for _, ref := range p.released[left] {
		waiting := &p.waiting[p.nodes[ref].unit]
		at, _ := slices.BinarySearchFunc(*waiting, ref, func(a, b circuit.Ref) int {
			return cmp.Or(cmp.Compare(p.nodes[a].earliest, p.nodes[b].earliest), cmp.Compare(a, b))
		})
		*waiting = slices.Insert(*waiting, at, ref)
	}
	delete(p.released, left)
}

// start places the most urgent nodes that wait for a unit in a cycle, and returns them.
func (p *placer) start(u unit, most, left int) []circuit.Ref {
	stay := max(len(p.waiting[u])-most, 0)
	refs := p.waiting[u][stay:]
	p.waiting[u], p.pending = p.waiting[u][:stay], p.pending-len(refs)
	for _, ref := range refs {
		p.put(ref, left, left*cycleDepth)
	}
	return refs
}

// multiply deals out the products of a cycle, widest first, so that the last
// multipliers can be narrow.
func (p *placer) multiply(products []circuit.Ref) {
	slices.SortStableFunc(products, func(a, b circuit.Ref) int { return p.c.Ops[b].Bits - p.c.Ops[a].Bits })
	for i, ref := range products {
		if i == len(p.s.Multipliers) {
			p.s.Multipliers = append(p.s.Multipliers, nil)
		}
		p.s.Multipliers[i] = append(p.s.Multipliers[i], ref)
	}
}
