package schedule

import (
	"slices"

	"github.com/spikefit/spikefit/internal/sim/circuit"
)

// Time within a cycle is counted in levels of logic, of which a chain of carries
// is two. The depths hold for any width, so that formats hardly change a
// neuron's cycles.
const (
	cycleDepth  = 6
	resultDepth = 1 // of the last cycle, to write the state and queue the spike
)

// A unit is hardware that operations share.
type unit uint8

const (
	ownLogic unit = iota
	multiplier
	table
	threefry
	units
)

// A cost is what an operation takes.
type cost struct {
	depth   int // between its operands and its result, or its unit's register
	unit    unit
	latency int // cycles until the unit has the result, and is free again
}

// costs is zero for the kinds of operation that take no logic.
var costs = [...]cost{
	circuit.Random:   {cycleDepth, threefry, drawCycles},
	circuit.Mul:      {cycleDepth, multiplier, 1},
	circuit.Lookup:   {2, table, 1},
	circuit.Add:      {depth: 2},
	circuit.Sub:      {depth: 2},
	circuit.Less:     {depth: 2},
	circuit.Saturate: {depth: 2},
	circuit.Min:      {depth: 3},
	circuit.Max:      {depth: 3},
	circuit.LeftBy:   {depth: 4},
	circuit.Equal:    {depth: 1},
	circuit.Select:   {depth: 1},
	circuit.Wrap:     {},
}

func costOf(c *circuit.Circuit, op *circuit.Op) cost {
	k := costs[op.Kind]
	wide := func(arg circuit.Ref) bool { return c.Ops[arg].Bits > 1 }
	if k.unit == ownLogic && !slices.ContainsFunc(op.Operands(), wide) {
		k.depth = min(k.depth, 1) // a gate on truth values
	}
	return k
}

// A graph has a node for each operation of a circuit. Its edges pass over the
// operations that only pick bits, and lead to one word of each draw.
type graph struct {
	c       *circuit.Circuit
	nodes   []node
	results []circuit.Ref
}

type node struct {
	cost
	origin   circuit.Ref // the node that stands for this one
	operands []circuit.Ref
	users    int // edges that lead here from the results
	earliest int // levels from the neuron's start to its value, if nothing had to wait for a unit
}

func newGraph(c *circuit.Circuit) *graph {
	g := &graph{c: c, nodes: make([]node, len(c.Ops))}
	draws := map[int64]circuit.Ref{}
	for i, op := range c.Ops {
		n := node{cost: costOf(c, &op), origin: circuit.Ref(i)}
		for _, arg := range op.Operands() {
			n.operands = append(n.operands, g.nodes[arg].origin)
			n.earliest = max(n.earliest, g.nodes[arg].earliest)
		}
		n.earliest += n.depth
		switch {
		case op.Kind == circuit.Input:
			n.earliest = poissonReady * cycleDepth
		case op.Kind == circuit.Random:
			if first, ok := draws[op.N/2]; ok {
				n.origin = first
			}
			draws[op.N/2] = n.origin
			n.earliest = len(draws) * drawCycles * cycleDepth
		case n.depth == 0 && len(n.operands) > 0:
			n.origin = n.operands[0]
		}
		g.nodes[i] = n
	}
	for _, ref := range append(slices.Clone(c.Next), c.Fires) {
		g.results = append(g.results, g.nodes[ref].origin)
		g.nodes[g.nodes[ref].origin].users++
	}
	for i := range slices.Backward(g.nodes) {
		if n := &g.nodes[i]; n.users > 0 {
			for _, operand := range n.operands {
				g.nodes[operand].users++
			}
		}
	}
	return g
}
