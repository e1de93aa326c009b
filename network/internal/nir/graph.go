// Package nir reads trained networks in the Neuromorphic Intermediate Representation.
//
// [Read] gives the file's [Graph], checked and with every shape known. [Graph.Reduce]
// turns that into a [Network] of layers and weighted edges, for a given step. The file
// stores neither the step nor the reset rule; [Graph.Hint] gives the likely ones.
//
// Times are in seconds, as in the file. The values of a node are in row-major order.
package nir

import (
	"fmt"
	"io"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// A Graph is the content of a NIR file, with nested graphs spread out.
type Graph struct {
	// Nodes starts with the Input and ends with the Output. Each node comes after
	// those that feed it, except through a link that closes a loop.
	Nodes []*Node
	// Warnings tell of what the file holds and the graph does not.
	Warnings []string
}

// A Node computes its values from the sum of its inputs, once in each step.
type Node struct {
	Name   string // "outer/inner" in a nested graph
	Type   Type
	Shape  Shape // of its values; it may start with a batch axis of 1
	Inputs []Link
	// Params has a column for each parameter of the type, with a value for each of the
	// node's values. Linear nodes have none, apart from Scale.
	Params map[Param][]float64

	fields fields    // as in the file, until the node is resolved
	in     Shape     // of its input
	weight []float64 // out x in, and then the kernel's axes
	bias   []float64 // for each output or channel; nil if there is none
	window *window   // of a convolution or pooling
}

// A Link is an input of a node.
type Link struct {
	From *Node
	Loop bool // it closes a loop, and so brings the values of the step before
}

// Read reads a NIR file of size bytes. It goes by the fields that are present, not by
// the file's version, and derives shapes from the Input and the weights, since those
// that exporters write elsewhere are often wrong.
func Read(r io.ReaderAt, size int64) (*Graph, error) {
	top, err := load(r, size)
	if err != nil {
		return nil, err
	}
	return newGraph(top)
}

func newGraph(top *record) (*Graph, error) {
	w, err := spread(top)
	if err != nil {
		return nil, err
	}
	g := &Graph{}
	if err := g.order(w); err != nil {
		return nil, err
	}
	var memory budget
	for _, n := range g.Nodes {
		if err := g.resolve(n, &memory); err != nil {
			return nil, n.blame(err)
		}
	}
	for _, n := range g.Nodes {
		if err := n.checkInputs(); err != nil {
			return nil, n.blame(err)
		}
	}
	return g, nil
}

// Stored returns the number of weights that the file holds for the node. A convolution
// shares each among many synapses. Biases are not counted.
func (n *Node) Stored() int { return len(n.weight) + len(n.Params[Factor]) }

// String names the node for a message.
func (n *Node) String() string { return fmt.Sprintf("node %q (%s)", n.Name, n.Type) }

func (n *Node) blame(err error) error { return fmt.Errorf("%v: %w", n, err) }

func (g *Graph) warnf(format string, args ...any) {
	g.Warnings = append(g.Warnings, fmt.Sprintf(format, args...))
}

// A budget sums the memory that is taken on a file's word. Nothing is given back, so
// it errs on the safe side.
type budget struct{ taken, checked float64 }

// take fails if the machine lacks so many more bytes.
func (b *budget) take(bytes float64) error {
	const stride = 16 << 20 // asking the system takes a while
	if b.taken += bytes; b.taken < b.checked+stride {
		return nil
	}
	b.checked = b.taken
	return bigmem.Check(bigmem.Bytes(b.taken), "the network up to here")
}
