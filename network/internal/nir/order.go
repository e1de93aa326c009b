package nir

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// order lists the nodes and gives each its inputs. It searches depth first from the
// Input, and an edge to a node that is still on the path closes a loop. The search
// takes nodes by name, since exporters write edges in any order.
func (g *Graph) order(w *wiring) error {
	reached, onPath := map[*Node]bool{}, map[*Node]bool{}
	var search func(*Node)
	search = func(n *Node) {
		reached[n], onPath[n] = true, true
		slices.SortFunc(w.next[n], func(a, b *Node) int { return cmp.Compare(a.Name, b.Name) })
		for _, to := range w.next[n] {
			to.Inputs = append(to.Inputs, Link{From: n, Loop: onPath[to]})
			if !reached[to] {
				search(to)
			}
		}
		onPath[n] = false
		if n != w.output {
			g.Nodes = append(g.Nodes, n)
		}
	}
	search(w.input)
	slices.Reverse(g.Nodes)
	g.Nodes = append(g.Nodes, w.output)

	if !reached[w.output] {
		return w.output.blame(fmt.Errorf("no path leads to it from the Input%s", exportAgain))
	}
	g.warnOfDoubtfulLoops(w)
	return g.leaveOut(w, reached)
}

// leaveOut warns of the nodes that the Input does not reach. They must feed no other.
func (g *Graph) leaveOut(w *wiring, reached map[*Node]bool) error {
	var unused []*Node
	for _, n := range w.nodes {
		if reached[n] {
			continue
		}
		if slices.ContainsFunc(w.next[n], func(to *Node) bool { return reached[to] }) {
			return n.blame(errors.New("it feeds the network, but no path leads to it from the Input; connect it or remove it"))
		}
		unused = append(unused, n)
	}
	if unused != nil {
		g.warnf("no path leads from the Input to these nodes, which are left out: %s", quote(unused))
	}
	return nil
}

// warnOfDoubtfulLoops tells of each loop that can be entered at more than one node.
// Which of its edges takes the step then depends on the order of the search.
func (g *Graph) warnOfDoubtfulLoops(w *wiring) {
	for _, n := range g.Nodes {
		var bypassing map[*Node]bool
		for _, link := range n.Inputs {
			if link.Loop && bypassing == nil {
				bypassing = w.reachedWithout(n)
			}
			if link.Loop && bypassing[link.From] {
				g.warnf("a loop can be entered at several nodes, and the file does not say which of its edges takes a step; spikefit takes that from %q to %q",
					link.From.Name, n.Name)
			}
		}
	}
}

// reachedWithout returns the nodes that the Input reaches without passing a given one.
func (w *wiring) reachedWithout(avoided *Node) map[*Node]bool {
	reached := map[*Node]bool{}
	for queue := []*Node{w.input}; len(queue) > 0; queue = queue[1:] {
		if n := queue[0]; n != avoided && !reached[n] {
			reached[n] = true
			queue = append(queue, w.next[n]...)
		}
	}
	return reached
}
