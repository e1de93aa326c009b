package nir

import (
	"slices"
	"testing"
)

// full returns a matrix with its zeros.
func full(m *Matrix) [][]float64 {
	rows := make([][]float64, m.Targets())
	for target := range rows {
		rows[target] = make([]float64, m.Sources)
		sources, weights := m.Row(target)
		for i, source := range sources {
			rows[target][source] = weights[i]
		}
	}
	return rows
}

// The step is 1 s, the reset is to v_reset, and inputs and outputs are listed step after step.
func TestCountsByHand(t *testing.T) {
	delay := func(name string, s ...float64) *record { return node(name, Delay, fields{"delay": list(s...)}) }
	four := []float64{1, 2, 3, 4}
	for _, c := range []struct {
		name         string
		top          *record
		inputs, want []float64
	}{
		{"Threshold is strict", alone(in(1), Threshold, fields{"threshold": scalar(2)}), four, []float64{0, 0, 1, 1}},
		{"I", alone(in(1), I, fields{"r": scalar(2)}), four, []float64{2, 6, 12, 20}},
		{"IF resets to v_reset", alone(in(1), IF, fields{"r": scalar(1), "v_threshold": scalar(2), "v_reset": scalar(-2)}),
			four, []float64{0, 1, 0, 1}},
		{"LI rises to v_leak", alone(in(1), LI, fields{"r": scalar(1), "tau": scalar(2), "v_leak": scalar(8)}),
			[]float64{0, 0, 0}, []float64{4, 6, 7}},
		{"CubaLI without w_in", alone(in(1), CubaLI, fields{"r": scalar(3), "tau_syn": scalar(2), "tau_mem": scalar(4), "v_leak": scalar(0)}),
			[]float64{32, 0}, []float64{12, 15}},
		{"a skip connection", graph("", "in>a>b>out in>out", in(1), integrator("a"), scale("b", 10), out()),
			four, []float64{11, 32, 63, 104}},
		{"a loop has its bias in step 0", graph("", "in>a>out a>w>a", in(1), integrator("a"), affine("w", 2, 10), out()),
			[]float64{1, 0, 0}, []float64{11, 43, 139}},
		{"a loop through the input's weights", graph("", "in>w>a>out a>w", in(1), integrator("a"), affine("w", 2, 10), out()),
			[]float64{1, 0}, []float64{12, 46}},
		{"a bias behind a delay waits", graph("", "in>a>d>b>out", in(1), affine("a", 1, 10), delay("d", 2), affine("b", 2, 100), out()),
			four, []float64{100, 100, 122, 124}},
		{"a delay in a loop adds to its step", graph("", "in>a>out a>w>d>a", in(1), integrator("a"), affine("w", 1, 10), delay("d", 1), out()),
			[]float64{1, 0, 0, 0}, []float64{1, 1, 12, 23}},
		{"a delay for each value", graph("", "in>d>out", in(2), delay("d", 1, 0), out()), four, []float64{0, 2, 1, 4}},
		{"an edge picks an end of a nested graph", graph("", "in>g.b in>g.in g>out", in(1), out(),
			graph("g", "in>out b>s>out", in(1), node("b", Input, nil), scale("s", 3), out())), four, []float64{4, 8, 12, 16}},
		{"Conv1d pads the end more for same", alone(in(1, 4), Conv1d, fields{"weight": list(1, 10).as(1, 1, 2), "padding": word("same")}),
			four, []float64{21, 32, 43, 4}},
		{"Conv1d with dilation", alone(in(1, 4), Conv1d, fields{"weight": list(1, 10).as(1, 1, 2), "dilation": scalar(2), "padding": word("valid")}),
			four, []float64{31, 42}},
		{"Conv1d with groups, from a flat input", alone(in(4), Conv1d,
			fields{"weight": list(1, 10).as(2, 1, 1), "groups": scalar(2), "bias": list(0, 100), "input_shape": scalar(2)}),
			four, []float64{1, 2, 130, 140}},
		{"a flat input is summed with one that has axes", graph("", "in>a>p>out in>z>p", in(1, 2, 2), out(), scale("a", 1),
			node("z", Flatten, fields{"start_dim": scalar(0)}), node("p", SumPool2d, fields{"kernel_size": list(2, 1), "stride": scalar(1)})),
			four, []float64{8, 12}},
		{"AvgPool2d counts its padding", alone(in(1, 2, 2), AvgPool2d, fields{"kernel_size": scalar(2), "stride": scalar(2), "padding": list(0, 1)}),
			four, []float64{1, 1.5}},
	} {
		t.Run(c.name, func(t *testing.T) {
			net := must(reduce(c.top, 1))(t)
			got := evaluate(net, Zero, slices.Collect(slices.Chunk(c.inputs, net.Layers[0].Shape.Size())))
			wantEqual(t, slices.Concat(got...), c.want)
		})
	}
}

func TestEdgesKeepTheirOrigin(t *testing.T) {
	net := must(reduce(graph("", "in>conv>pool>g>out", in(1, 5, 5), out(),
		node("conv", Conv2d, fields{"weight": ones(2, 1, 2, 2), "bias": list(0, 1)}),
		node("pool", SumPool2d, fields{"kernel_size": scalar(2), "stride": scalar(2)}),
		graph("g", "in>i>out i>w>i", in(9), out(), integrator("i"), scale("w", 0.5))), 1))(t)
	type summary struct {
		From, Delay, Synapses, Stored int
		Via                           string
	}
	var got []summary
	for _, e := range net.Layers[1].Edges {
		got = append(got, summary{e.From, e.Delay, e.Weights.Len(), e.Stored(), quote(e.Via)})
	}
	// Each of the 2 x 2 x 2 neurons sees a patch of 3 x 3.
	wantEqual(t, got, []summary{{0, 0, 8 * 9, 8, `"conv", "pool"`}, {1, 1, 8, 8, `"g/w"`}})
	wantEqual(t, net.Layers[1].Biases, []Bias{{0, []float64{0, 0, 0, 0, 4, 4, 4, 4}}})
	wantEqual(t, net.Layers[1].Name, "g/i")
}
