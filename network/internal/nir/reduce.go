package nir

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
)

// slack is the relative error that times may have from being stored as float32.
const slack = 1e-6

// Reduce composes the linear nodes into edges between the others, for a step of dt seconds.
func (g *Graph) Reduce(dt float64) (*Network, error) {
	if !(dt > 0) || math.IsInf(dt, 0) {
		return nil, fmt.Errorf("the step is %v s, but must be above 0", dt)
	}
	r := &reduction{dt: dt, layer: map[*Node]int{}, place: map[*Node]int{}, signals: map[*Node]*signal{}}
	var nodes []*Node
	for i, n := range g.Nodes {
		if r.place[n] = i; kinds[n.Type].layer {
			r.layer[n] = len(nodes)
			nodes = append(nodes, n)
		}
	}
	net := &Network{DT: dt, Warnings: slices.Clone(g.Warnings)}
	for _, n := range nodes {
		layer, err := r.newLayer(n)
		if err != nil {
			return nil, err
		}
		net.Layers = append(net.Layers, layer)
		net.warnOfLongStep(n)
	}
	return net, nil
}

func (net *Network) warnOfLongStep(n *Node) {
	for _, p := range timeConstants {
		if tau := n.Params[p]; tau != nil && slices.Min(tau)*(1+slack) < net.DT {
			net.Warnings = append(net.Warnings, fmt.Sprintf(
				"%v has a %s of %.4g s, which is shorter than the step of %.4g s, so its leak overshoots; check the step", n, p, slices.Min(tau), net.DT))
		}
	}
}

// A reduction works out the values of each linear node in terms of the layers.
type reduction struct {
	algebra
	dt           float64
	layer, place map[*Node]int     // a node's index among the layers, and in the graph
	signals      map[*Node]*signal // nil for a node that is being worked out
}

// A signal is a sum of edges and biases. Their matrices and values are never changed,
// so signals can share them.
type signal struct {
	edges  map[route]*Edge
	biases map[int][]float64 // by their start
}

type route struct{ from, delay int }

func newSignal() *signal { return &signal{map[route]*Edge{}, map[int][]float64{}} }

// sortedEdges and starts fix the order of sums, and so their bits.
func (s *signal) sortedEdges() []*Edge {
	return slices.SortedFunc(maps.Values(s.edges), func(a, b *Edge) int { return cmp.Or(a.From-b.From, a.Delay-b.Delay) })
}

func (s *signal) starts() []int { return slices.Sorted(maps.Keys(s.biases)) }

func (r *reduction) newLayer(n *Node) (*Layer, error) {
	in, err := r.input(n)
	if err != nil {
		return nil, err
	}
	layer := &Layer{Name: n.Name, Type: n.Type, Shape: n.Shape, Params: n.Params, Edges: in.sortedEdges()}
	finite := true
	for _, e := range layer.Edges {
		finite = finite && allFinite(e.Weights.weights)
	}
	for _, start := range in.starts() {
		values := in.biases[start]
		finite = finite && allFinite(values)
		if slices.ContainsFunc(values, func(x float64) bool { return x != 0 }) {
			layer.Biases = append(layer.Biases, Bias{start, values})
		}
	}
	if !finite {
		return nil, n.blame(errors.New("the linear nodes before it multiply to more than a float64 holds; scale their weights down"))
	}
	return layer, nil
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return math.IsInf(x, 0) || math.IsNaN(x) })
}

// input returns the sum of what a node gets.
func (r *reduction) input(n *Node) (*signal, error) {
	sum := newSignal()
	for _, link := range n.Inputs {
		s, err := r.output(link.From)
		if err != nil {
			return nil, err
		}
		if link.Loop {
			s = s.aroundLoop()
		}
		if err := r.add(sum, s, stage{}, nil); err != nil {
			return nil, n.blame(err)
		}
	}
	return sum, nil
}

// aroundLoop returns a signal as it was a step before. Before step 0 the layers and the
// Delay nodes gave 0, but the other nodes gave their biases, so those still start at 0.
func (s *signal) aroundLoop() *signal {
	late := newSignal()
	for at, e := range s.edges {
		late.edges[route{at.from, at.delay + 1}] = &Edge{e.From, e.Delay + 1, e.Weights, e.Via}
	}
	for start, values := range s.biases {
		if start > 0 {
			start++
		}
		late.biases[start] = values
	}
	return late
}

// output returns what a node gives.
func (r *reduction) output(n *Node) (*signal, error) {
	if s, seen := r.signals[n]; s != nil {
		return s, nil
	} else if seen {
		return nil, n.blame(errors.New("it lies on a loop without neurons, which no chip can hold as synapses; put a node such as LI into the loop"))
	}
	r.signals[n] = nil
	out := newSignal()
	if from, ok := r.layer[n]; ok {
		identity, err := r.diagonal(n.Shape.Size(), func(int) float64 { return 1 })
		if err != nil {
			return nil, n.blame(err)
		}
		out.edges[route{from, 0}] = &Edge{From: from, Weights: identity}
	} else if in, err := r.input(n); err != nil {
		return nil, err
	} else if err := r.pass(out, in, n); err != nil {
		return nil, n.blame(err)
	}
	r.signals[n] = out
	return out, nil
}

// pass adds to out what a linear node makes of a signal.
func (r *reduction) pass(out, in *signal, n *Node) error {
	stages, err := r.stages(n, r.dt)
	if err != nil {
		return err
	}
	var via []*Node
	if n.Type != Port {
		via = []*Node{n}
	}
	for _, st := range stages {
		if err := r.add(out, in, st, via); err != nil {
			return err
		}
	}
	if n.bias == nil {
		return nil
	}
	return r.addBias(out, 0, n.biasColumn())
}

// add passes a signal through a stage of the nodes via, and adds it to a sum.
func (r *reduction) add(sum, s *signal, st stage, via []*Node) error {
	for _, e := range s.sortedEdges() {
		next := &Edge{e.From, e.Delay + st.delay, e.Weights, r.union(e.Via, via)}
		if st.weights != nil {
			var err error
			if next.Weights, err = r.product(st.weights, e.Weights); err != nil {
				return err
			}
		}
		if err := r.addEdge(sum, next); err != nil {
			return err
		}
	}
	for _, start := range s.starts() {
		values := s.biases[start]
		if st.weights != nil {
			values = st.weights.apply(values)
		}
		if err := r.addBias(sum, start+st.delay, values); err != nil {
			return err
		}
	}
	return nil
}

func (r *reduction) addEdge(sum *signal, e *Edge) (err error) {
	const edgeBytes = 256 // with its matrix's header and its place in a map
	if err := r.memory.take(float64(edgeBytes + 8*len(e.Via))); err != nil {
		return err
	}
	at := route{e.From, e.Delay}
	if twin := sum.edges[at]; twin != nil {
		e.Via = r.union(twin.Via, e.Via)
		e.Weights, err = r.sum(twin.Weights, e.Weights)
	}
	sum.edges[at] = e
	return err
}

func (r *reduction) addBias(sum *signal, start int, values []float64) error {
	if err := r.memory.take(16 * float64(len(values))); err != nil {
		return err
	}
	total := slices.Clone(values)
	for i, x := range sum.biases[start] {
		total[i] += x
	}
	sum.biases[start] = total
	return nil
}

// union returns the nodes of two lists, once each and in the graph's order.
func (r *reduction) union(a, b []*Node) []*Node {
	nodes := slices.Concat(a, b)
	slices.SortFunc(nodes, func(m, n *Node) int { return r.place[m] - r.place[n] })
	return slices.Compact(nodes)
}
