package nir

// A Network is a graph reduced to layers of neurons, and weighted edges between them.
//
// In each step t, from 0, the layers are updated in order. The input of a layer is the
// sum of its Biases that have started, and of each of its Edges applied to what the
// edge's source gave in step t - Delay. Before step 0, every layer gave 0.
type Network struct {
	DT     float64  // the step, in seconds
	Layers []*Layer // the Input first, and the Output last
	// Warnings has those of the graph, and doubts about the step.
	Warnings []string
}

// A Layer is the Input, the Output, or a node that has state or is not linear.
type Layer struct {
	Name   string
	Type   Type
	Shape  Shape
	Params map[Param][]float64 // shared with the node

	Edges  []*Edge // into the layer: one for each source and delay, sorted by those
	Biases []Bias  // sorted by their start; none is all zeros
}

// An Edge is all the paths of linear nodes from one layer to another that take the same
// number of steps, composed into one matrix.
type Edge struct {
	From int // the index of the source in Layers; if Delay is 0, it is an earlier layer
	// Delay is in steps: those of the Delay nodes on the way, and one more for each link
	// that closes a loop.
	Delay   int
	Weights *Matrix
	Via     []*Node // the linear nodes on those paths, in the graph's order and without ports
}

// Stored returns the number of weights that the file holds for the nodes of the edge.
// It is below Weights.Len where they are shared, and may be above it where some are 0.
// A node that lies on several edges counts in each.
func (e *Edge) Stored() int {
	sum := 0
	for _, n := range e.Via {
		sum += n.Stored()
	}
	return sum
}

// A Bias is added to a layer's input in every step from Start on. Start is 0 unless the
// bias passes a Delay node: a link that closes a loop does not hold it back in step 0.
type Bias struct {
	Start  int
	Values []float64 // for each neuron
}
