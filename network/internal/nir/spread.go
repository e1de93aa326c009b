package nir

import (
	"errors"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/network/internal/input"
)

// maxNodes bounds the work on loops, which grows faster than their number.
const maxNodes = 10_000

// A wiring is a graph without nesting, in no order.
type wiring struct {
	nodes         []*Node
	next          map[*Node][]*Node // the nodes that each one feeds
	input, output *Node
}

// A scope has the nodes that the names in a graph's edges stand for, as the target of
// an edge and as its source. A name for more than one cannot be used.
type scope struct {
	targets, sources map[string][]*Node
	inputs, outputs  []*Node
}

// spread puts the nodes of nested graphs beside the others, and joins them all.
func spread(top *record) (*wiring, error) {
	if top.typ != nested {
		return nil, fmt.Errorf("the file holds a single %.40s node; put it in a NIRGraph, between an Input and an Output", top.typ)
	}
	w := &wiring{next: map[*Node][]*Node{}}
	s, err := w.addGraph(top)
	if err != nil {
		return nil, err
	}
	if w.input, err = only(s.inputs, Input); err != nil {
		return nil, err
	}
	w.output, err = only(s.outputs, Output)
	return w, err
}

func only(nodes []*Node, typ Type) (*Node, error) {
	switch len(nodes) {
	case 0:
		return nil, fmt.Errorf("the graph has no %s node%s", typ, exportAgain)
	case 1:
		return nodes[0], nil
	}
	return nil, fmt.Errorf("the graph has %d %s nodes (%s), but spikefit takes one; join them into one", len(nodes), typ, quote(nodes))
}

func quote(nodes []*Node) string {
	var names []string
	for _, n := range nodes {
		names = append(names, n.Name)
	}
	return input.Quote(names)
}

func (w *wiring) addGraph(graph *record) (*scope, error) {
	s := &scope{targets: map[string][]*Node{}, sources: map[string][]*Node{}}
	for _, r := range graph.members {
		if err := w.addMember(s, r, graph.name != ""); err != nil {
			return nil, err
		}
	}
	if err := w.addEdges(s, graph.fields); err != nil {
		return nil, graph.blame(err)
	}
	return s, nil
}

func (w *wiring) addMember(s *scope, r *record, inner bool) error {
	name := path.Base(r.name)
	if r.typ == nested {
		sub, err := w.addGraph(r)
		if err != nil {
			return err
		}
		// An edge picks one of several ends as "graph.end". A node of that very name
		// sorts later, and so takes the name over.
		for _, end := range sub.inputs {
			s.targets[name+"."+path.Base(end.Name)] = []*Node{end}
		}
		for _, end := range sub.outputs {
			s.sources[name+"."+path.Base(end.Name)] = []*Node{end}
		}
		s.targets[name], s.sources[name] = sub.inputs, sub.outputs
		return nil
	}
	if _, ok := kinds[r.typ]; !ok || r.typ == Port {
		known := slices.DeleteFunc(slices.Sorted(maps.Keys(kinds)), func(t Type) bool { return t == Port })
		return r.blame(fmt.Errorf("spikefit does not know the type %.40q; build the network from %s", r.typ, strings.Trim(fmt.Sprint(known), "[]")))
	}
	if len(w.nodes) == maxNodes {
		return fmt.Errorf("the graph has more than %d nodes, which is the most that spikefit reads", maxNodes)
	}
	n := &Node{Name: r.name, Type: r.typ, fields: r.fields}
	w.nodes = append(w.nodes, n)
	s.targets[name], s.sources[name] = []*Node{n}, []*Node{n}
	switch r.typ {
	case Input:
		s.inputs = append(s.inputs, n)
	case Output:
		s.outputs = append(s.outputs, n)
	default:
		return nil
	}
	if inner {
		n.Type = Port
	}
	return nil
}

func (w *wiring) addEdges(s *scope, f fields) error {
	edges, ok := f["edges"]
	switch {
	case !ok:
		return errors.New(`it has no "edges", so the file is incomplete` + exportAgain)
	case len(edges.words) == 0 || len(edges.shape) != 2 || edges.shape[1] != 2:
		return errors.New(`"edges" holds no pairs of names` + exportAgain)
	}
	for pair := range slices.Chunk(edges.words, 2) {
		if err := w.addEdge(s, pair[0], pair[1]); err != nil {
			return fmt.Errorf("the edge from %.80q to %.80q %w", pair[0], pair[1], err)
		}
	}
	return nil
}

func (w *wiring) addEdge(s *scope, source, target string) error {
	from, err := lookUp(s.sources, source, Output)
	if err != nil {
		return err
	}
	to, err := lookUp(s.targets, target, Input)
	switch {
	case err != nil:
		return err
	case to.Type == Input:
		return errors.New("leads into the Input; remove it")
	case from.Type == Output:
		return errors.New("leaves the Output; let it leave the node before")
	case slices.Contains(w.next[from], to):
		return errors.New("is there twice; remove one")
	}
	w.next[from] = append(w.next[from], to)
	return nil
}

// lookUp finds the node at one end of an edge. In a nested graph, that is of the type end.
func lookUp(names map[string][]*Node, name string, end Type) (*Node, error) {
	nodes, ok := names[name]
	switch {
	case !ok:
		return nil, fmt.Errorf("names %.80q, which is no node; the nodes are %s", name, input.Quote(slices.Sorted(maps.Keys(names))))
	case len(nodes) != 1:
		return nil, fmt.Errorf("meets a graph with %d %s nodes; it must have one, or the edge must name one as \"%s.NAME\"", len(nodes), end, name)
	}
	return nodes[0], nil
}
