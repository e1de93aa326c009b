package nir

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/spikefit/spikefit/network/internal/input"
)

// resolve derives a node's shape from those before it, and takes in its fields.
func (g *Graph) resolve(n *Node, memory *budget) error {
	// Of inputs that differ in their axes, take the one that has kept the most.
	for _, link := range n.Inputs {
		if s := link.From.Shape; !link.Loop && cmp.Or(len(s.squeezed())-len(n.in.squeezed()), len(s)-len(n.in)) > 0 {
			n.in = s
		}
	}
	n.Shape = n.in
	kind := kinds[n.Type]
	if kind.read != nil {
		if err := kind.read(n); err != nil {
			return err
		}
	}
	if err := n.Shape.check(); err != nil {
		return err
	}
	if err := memory.take(8 * float64(len(kind.params)) * float64(n.Shape.Size())); err != nil {
		return err
	}
	n.Params = map[Param][]float64{}
	for _, p := range kind.params {
		if err := n.readParam(p); err != nil {
			return err
		}
	}
	g.warnOfUnusedFields(n)
	n.fields = nil
	return nil
}

func (g *Graph) warnOfUnusedFields(n *Node) {
	if n.Type == Output || n.Type == Port {
		if said, err := n.fields.integers("shape", 1); err == nil && Shape(said).Size() != n.Shape.Size() {
			g.warnf("%v says that its shape is %v, but it gets %v, which is used", n, Shape(said), n.Shape)
		}
	}
	if len(n.fields) > 0 {
		g.warnf("%v has fields that spikefit does not know, and leaves out: %s", n, input.Quote(slices.Sorted(maps.Keys(n.fields))))
	}
}

// checkInputs refuses inputs that cannot be summed.
func (n *Node) checkInputs() error {
	for _, link := range n.Inputs {
		if !link.From.Shape.matches(n.in) {
			return fmt.Errorf("its inputs are summed, but %q gives %v values and another gives %v", link.From.Name, link.From.Shape, n.in)
		}
	}
	return nil
}

func (n *Node) readParam(p Param) error {
	if value, ok := defaults[p]; ok {
		n.fields.orElse(string(p), value)
	}
	a, err := n.fields.numbers(string(p))
	if err != nil {
		return err
	}
	for i, x := range a.values {
		if x <= 0 && slices.Contains(timeConstants, p) {
			return fmt.Errorf("%s[%d] is %.4g, but a time constant must be above 0; keep decay factors between 0 and 1 in training", p, i, x)
		}
		if x < 0 && p == Lag {
			return fmt.Errorf("%s[%d] is %.4g, but a delay cannot be negative", p, i, x)
		}
	}
	if n.Params[p] = broadcast(a.values, a.shape, n.Shape); n.Params[p] == nil {
		return fmt.Errorf("%q has %v values, but the node gets %v; check that the exporter skipped no layer before it", p, a.shape, n.Shape)
	}
	return nil
}

func readInput(n *Node) (err error) {
	n.Shape, err = n.fields.integers("shape", 1)
	return err
}

func readDense(n *Node) error {
	w, err := n.fields.numbers("weight")
	if err != nil {
		return err
	}
	rank := len(w.shape)
	if rank < 2 || w.shape[:rank-2].Size() != 1 {
		return fmt.Errorf("its weights are %v, but must be a matrix of outputs x inputs", w.shape)
	}
	outputs, inputs := w.shape[rank-2], w.shape[rank-1]
	switch got := n.in.Size(); got {
	case inputs:
	case outputs:
		return fmt.Errorf("its weights are %v and it gets %d values, so they seem to be stored as inputs x outputs; transpose them", w.shape, got)
	default:
		return fmt.Errorf("its weights take %d values, but it gets %v; check that the exporter skipped no layer before it", inputs, n.in)
	}
	n.weight, n.Shape = w.values, Shape{outputs}
	if n.Type == Linear {
		return nil
	}
	return n.readBias(outputs)
}

func (n *Node) readBias(count int) error {
	b, err := n.fields.numbers("bias")
	if err != nil {
		return err
	}
	if n.bias = broadcast(b.values, b.shape, Shape{count}); n.bias == nil {
		return fmt.Errorf(`"bias" has %v values, but its weights call for %d`, b.shape, count)
	}
	return nil
}

// readFlatten joins the axes from start_dim to end_dim. The values keep their order.
func readFlatten(n *Node) error {
	rank := len(n.in)
	first, err1 := n.fields.orElse("start_dim", 1).perAxis("start_dim", 1, -rank)
	last, err2 := n.fields.orElse("end_dim", -1).perAxis("end_dim", 1, -rank)
	if err := cmp.Or(err1, err2); err != nil || rank == 1 {
		return err
	}
	if first[0] >= rank || last[0] >= rank || (first[0]+rank)%rank > (last[0]+rank)%rank {
		return fmt.Errorf("it joins axes %d to %d, but gets %v", first[0], last[0], n.in)
	}
	start, end := (first[0]+rank)%rank, (last[0]+rank)%rank+1
	n.Shape = slices.Concat(n.in[:start], Shape{n.in[start:end].Size()}, n.in[end:])
	return nil
}
