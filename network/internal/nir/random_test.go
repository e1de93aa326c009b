package nir

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A maker draws a graph, and keeps a plain function for each linear node in it.
type maker struct {
	*rand.Rand
	records []*record
	shapes  []Shape // all of channels, rows and columns
	linear  map[string]func(x []float64) []float64
	paths   string
}

func (m *maker) draw(low, high float64, shape ...int) array {
	a := ones(shape...)
	for i := range a.values {
		a.values[i] = low + (high-low)*m.Float64()
	}
	return a
}

func (m *maker) join(from, to int) {
	m.paths += " " + m.records[from].name + ">" + m.records[to].name
}

func (m *maker) push(typ Type, f fields, shape Shape, linear func([]float64) []float64) int {
	name := fmt.Sprint("n", m.IntN(100), "-", len(m.records)) // so that names are in no order
	m.records, m.shapes, m.linear[name] = append(m.records, node(name, typ, f)), append(m.shapes, shape), linear
	return len(m.records) - 1
}

// dense adds an Affine from one node to the shape of another. A convolution that changes
// no value gives it its axes.
func (m *maker) dense(from int, shape Shape) int {
	w, b := m.draw(-0.4, 0.5, shape.Size(), m.shapes[from].Size()), m.draw(-0.2, 0.4, shape.Size())
	n := m.push(Affine, fields{"weight": w, "bias": b}, shape, func(x []float64) []float64 {
		y := slices.Clone(b.values)
		for k, weight := range w.values {
			y[k/len(x)] += weight * x[k%len(x)]
		}
		return y
	})
	copying := fields{"weight": ones(shape[0], 1, 1, 1), "groups": scalar(float64(shape[0])), "input_shape": list(float64(shape[1]), float64(shape[2]))}
	shaped := m.push(Conv2d, copying, shape, slices.Clone)
	m.join(from, n)
	m.join(n, shaped)
	return shaped
}

// slider adds a convolution or a pooling, whose function slides over a padded copy of its input.
func (m *maker) slider(typ Type, s Shape) int {
	groups, channels, f := s[0], s[0], fields{}
	var kernel, stride, pad, gap, size [2]int
	for i := range 2 {
		pad[i], stride[i], gap[i] = m.IntN(2), 1+m.IntN(2), 1
		if typ == Conv2d {
			gap[i] += m.IntN(2)
		}
		kernel[i] = 1 + m.IntN(min(3, (s[1+i]+2*pad[i]-1)/gap[i]+1))
		for at := 0; at+(kernel[i]-1)*gap[i] < s[1+i]+2*pad[i]; at += stride[i] {
			size[i]++
		}
	}
	pair := func(p [2]int) array { return list(float64(p[0]), float64(p[1])) }
	w, b := ones(channels, 1, kernel[0], kernel[1]), m.draw(0, 0, channels)
	switch f["stride"], f["padding"] = pair(stride), pair(pad); typ {
	case Conv2d:
		if groups = 1; s[0]%2 == 0 {
			groups += m.IntN(2)
		}
		channels = groups * (1 + m.IntN(2))
		w, b = m.draw(-0.5, 1, channels, s[0]/groups, kernel[0], kernel[1]), m.draw(-0.2, 0.4, channels)
		f["weight"], f["bias"], f["groups"], f["dilation"] = w, b, scalar(float64(groups)), pair(gap)
	case AvgPool2d:
		mean := 1 / float64(kernel[0]*kernel[1])
		w = m.draw(mean, mean, w.shape...)
		fallthrough
	default:
		f["kernel_size"] = pair(kernel)
	}
	return m.push(typ, f, Shape{channels, size[0], size[1]}, func(x []float64) (y []float64) {
		padded := map[[3]int]float64{}
		for k, value := range x {
			padded[[3]int{k / s[2] / s[1], k/s[2]%s[1] + pad[0], k%s[2] + pad[1]}] = value
		}
		for c, filter := range slices.Collect(slices.Chunk(w.values, w.shape[1:].Size())) {
			for at := range size[0] * size[1] {
				sum := b.values[c]
				for k, weight := range filter {
					channel := c*groups/channels*w.shape[1] + k/kernel[1]/kernel[0]
					sum += weight * padded[[3]int{channel, at/size[1]*stride[0] + k/kernel[1]%kernel[0]*gap[0], at%size[1]*stride[1] + k%kernel[1]*gap[1]}]
				}
				y = append(y, sum)
			}
		}
		return y
	})
}

// grow adds a node after the given one.
func (m *maker) grow(last int) (n int) {
	types := []Type{Conv2d, Conv2d, SumPool2d, AvgPool2d, Scale, Delay, Delay, Threshold, I, IF, LI, LIF, CubaLI, CubaLIF}
	switch typ, s := types[m.IntN(len(types))], m.shapes[last]; typ {
	case Conv2d, SumPool2d, AvgPool2d:
		n = m.slider(typ, s)
	case Scale:
		factors := m.draw(-1, 2, s...)
		n = m.push(typ, fields{"scale": factors}, s, func(x []float64) []float64 {
			for i := range x {
				x[i] *= factors.values[i]
			}
			return x
		})
	case Delay:
		lags := ones(s...)
		for i := range lags.values {
			lags.values[i] = float64(m.IntN(3)) * randomStep
		}
		n = m.push(typ, fields{"delay": lags}, s, nil)
	default:
		f := fields{}
		for _, p := range kinds[typ].params {
			f[string(p)] = m.draw(0.3, 1, s...)
		}
		n = m.push(typ, f, s, nil)
	}
	m.join(last, n)
	return n
}

const randomStep = 0.25

// randomGraph returns a chain with skip connections, and loops that hold a layer.
func randomGraph(seed uint64) (*maker, *record) {
	m := &maker{Rand: rand.New(rand.NewPCG(seed, 0)), linear: map[string]func([]float64) []float64{}}
	chain := []int{m.push(Input, fields{"shape": list(2, 4, 3)}, Shape{2, 4, 3}, nil)}
	for range 7 {
		chain = append(chain, m.grow(chain[len(chain)-1]))
	}
	last := chain[len(chain)-1]
	m.join(last, m.push(Output, nil, m.shapes[last], nil))
	for range 3 {
		// Only nodes that keep their shape get a second input, so that it is clear what that must be.
		from, to := m.IntN(len(chain)), 1+m.IntN(len(chain)-1)
		n, target := chain[from], chain[to]
		if _, slides := m.records[target].fields["stride"]; slides || from >= to && !kinds[m.records[n].typ].layer {
			continue
		}
		if n = m.dense(n, m.shapes[target]); m.IntN(2) == 0 {
			late := m.push(Delay, fields{"delay": scalar(randomStep)}, m.shapes[n], nil)
			m.join(n, late)
			n = late
		}
		m.join(n, target)
	}
	return m, graph("", m.paths, m.records...)
}

// A direct evaluates a graph node by node, and composes nothing.
type direct struct {
	*maker
	inputs [][]float64
	states map[*Node]state
	memo   map[*Node]map[int][]float64
}

func (d direct) input(n *Node, t int) []float64 {
	x := make([]float64, n.in.Size())
	for _, link := range n.Inputs {
		if link.Loop {
			addTo(x, d.value(link.From, t-1))
		} else {
			addTo(x, d.value(link.From, t))
		}
	}
	return x
}

func (d direct) value(n *Node, t int) []float64 {
	if y, ok := d.memo[n][t]; ok {
		return y
	}
	y := make([]float64, n.Shape.Size())
	switch {
	case n.Type == Delay:
		for i, lag := range n.Params[Lag] {
			if steps := int(lag / randomStep); steps == 0 || t >= steps {
				y[i] = d.input(n, t-steps)[i]
			}
		}
	case d.linear[n.Name] != nil:
		y = d.linear[n.Name](d.input(n, t))
	case t >= 0 && n.Type == Input:
		y = d.inputs[t]
	case t >= 0:
		y = d.states[n].update(n.Type, n.Params, d.input(n, t), randomStep, Zero)
	}
	d.memo[n][t] = y
	return y
}

func TestRandomGraphs(t *testing.T) {
	loops, lateBiases := 0, 0
	for seed := range uint64(300) {
		m, top := randomGraph(seed)
		g, err := newGraph(top)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		net := must(g.Reduce(randomStep))(t)
		d := direct{m, slices.Collect(slices.Chunk(m.draw(0, 2, 8*24).values, 24)), map[*Node]state{}, map[*Node]map[int][]float64{}}
		for _, n := range g.Nodes {
			d.states[n], d.memo[n] = newState(n.Shape.Size()), map[int][]float64{}
			if slices.ContainsFunc(n.Inputs, func(l Link) bool { return l.Loop }) {
				loops++
			}
		}
		for step, got := range evaluate(net, Zero, d.inputs) {
			var want []float64
			for _, n := range g.Nodes {
				want = d.value(n, step)
			}
			if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(b)) }) {
				t.Fatalf("seed %d, step %d: got %v, want %v", seed, step, got, want)
			}
		}
		if slices.ContainsFunc(net.Layers, func(l *Layer) bool { return len(l.Biases) > 1 }) {
			lateBiases++
		}
	}
	if loops < 50 || lateBiases < 50 {
		t.Errorf("the graphs have only %d loops and %d late biases", loops, lateBiases)
	}
}
