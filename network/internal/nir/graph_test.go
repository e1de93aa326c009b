package nir

import (
	"math"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func scalar(x float64) array  { return array{values: []float64{x}} }
func list(x ...float64) array { return array{shape: Shape{len(x)}, values: x} }
func word(s string) array     { return array{words: []string{s}} }
func ones(shape ...int) array {
	return list(slices.Repeat([]float64{1}, Shape(shape).Size())...).as(shape...)
}
func (a array) as(shape ...int) array { return array{shape: shape, values: a.values} }

func node(name string, typ Type, f fields) *record { return &record{name: name, typ: typ, fields: f} }
func in(shape ...float64) *record                  { return node("in", Input, fields{"shape": list(shape...)}) }
func out() *record                                 { return node("out", Output, nil) }
func scale(name string, x float64) *record         { return node(name, Scale, fields{"scale": scalar(x)}) }
func integrator(name string) *record               { return node(name, I, fields{"r": scalar(1)}) }

func affine(name string, w, b float64) *record {
	return node(name, Affine, fields{"weight": list(w).as(1, 1), "bias": list(b)})
}

// graph joins members by paths, as in "in>a>out a>a".
func graph(name, paths string, members ...*record) *record {
	var words []string
	for p := range strings.FieldsSeq(paths) {
		names := strings.Split(p, ">")
		for i := range names[1:] {
			words = append(words, names[i:i+2]...)
		}
	}
	for _, m := range members {
		m.name = path.Join(name, m.name)
	}
	return &record{name, nested, fields{"edges": {shape: Shape{len(words) / 2, 2}, words: words}}, members}
}

// alone puts one node, called x, between an Input and an Output.
func alone(input *record, typ Type, f fields) *record {
	return graph("", "in>x>out", input, node("x", typ, f), out())
}

func reduce(top *record, dt float64) (*Network, error) {
	g, err := newGraph(top)
	if err != nil {
		return nil, err
	}
	return g.Reduce(dt)
}

func TestRefusedGraphs(t *testing.T) {
	li := func(tau float64) fields { return fields{"tau": list(1, tau), "r": scalar(1), "v_leak": scalar(0)} }
	pool := func(kernel, padding float64) fields {
		return fields{"kernel_size": scalar(kernel), "stride": scalar(1), "padding": scalar(padding)}
	}
	for want, top := range map[string]*record{
		"holds a single Scale node":                       scale("", 1),
		"has no Output node":                              graph("", "in>a", in(1), scale("a", 1)),
		`has 2 Output nodes ("out", "b")`:                 graph("", "in>out in>b", in(1), out(), node("b", Output, nil)),
		`node "x": spikefit does not know the type "Max"`: alone(in(1), "Max", nil),
		`"edges" holds no pairs`:                          graph("", "", in(1), out()),
		`names "b", which is no node`:                     graph("", "in>b>out", in(1), out()),
		"is there twice":                                  graph("", "in>out in>out", in(1), out()),
		"leads into the Input":                            graph("", "in>a>out a>in", in(1), integrator("a"), out()),
		"leaves the Output":                               graph("", "in>out>a", in(1), integrator("a"), out()),
		`node "out" (Output): no path leads to it`:        graph("", "in>a", in(1), integrator("a"), out()),
		`node "a" (I): it feeds the network`:              graph("", "in>out a>out", in(1), integrator("a"), out()),
		`node "a" (Scale): it lies on a loop without`:     graph("", "in>a>out a>b>a", in(1), scale("a", 1), scale("b", 1), out()),
		"meets a graph with 2 Input nodes": graph("", "in>g>out", in(1), out(),
			graph("g", "in>out b>out", in(1), node("b", Input, nil), out())),
		`node "out" (Output): its inputs are summed`: graph("", "in>out in>a>out", in(2), out(),
			node("a", Linear, fields{"weight": ones(3, 2)})),
		"more than a float64 holds":                graph("", "in>a>b>out", in(1), scale("a", 1e200), scale("b", 1e200), out()),
		"a node must have from 1 to":               graph("", "in>out", in(1<<20, 1<<20), out()),
		`node "x" (LI): tau[1] is -2`:              alone(in(2), LI, li(-2)),
		"tau[1] is infinite, as snnTorch":          alone(in(2), LI, li(math.Inf(1))),
		"tau[1] is NaN":                            alone(in(2), LI, li(math.NaN())),
		`"tau" has 2 values, but the node gets 3`:  alone(in(3), LI, li(1)),
		`has 3 x 2 values, but the node gets 2 x`:  alone(in(2, 3), I, fields{"r": ones(3, 2)}),
		`node "x" (IF): it has no "v_threshold"`:   alone(in(1), IF, fields{"r": scalar(1)}),
		`"r" holds no numbers`:                     alone(in(1), I, fields{"r": word("one")}),
		"stored as inputs x outputs":               alone(in(3), Linear, fields{"weight": ones(3, 2)}),
		"its weights take 2 values, but it gets 4": alone(in(4), Linear, fields{"weight": ones(3, 2)}),
		"must be a matrix":                         alone(in(2), Linear, fields{"weight": ones(2)}),
		`"bias" has 2 values`:                      alone(in(2), Affine, fields{"weight": ones(3, 2), "bias": ones(2)}),
		"channels must come first":                 alone(in(5, 5, 2), Conv2d, fields{"weight": ones(1, 2, 3, 3)}),
		"cannot be split into 2 groups":            alone(in(2, 5), Conv1d, fields{"weight": ones(3, 1, 3), "groups": scalar(2)}),
		"needs a stride of 1":                      alone(in(1, 5), Conv1d, fields{"weight": ones(1, 1, 3), "padding": word("same"), "stride": scalar(2)}),
		`"stride" holds 0`:                         alone(in(1, 5), Conv1d, fields{"weight": ones(1, 1, 3), "stride": scalar(0)}),
		"kernel of 3 x 3 does not fit":             alone(in(1, 2, 2), SumPool2d, pool(3, 0)),
		"gets a flat input of 9":                   alone(in(9), Conv2d, fields{"weight": ones(1, 1, 1, 1)}),
		"gets a flat input of 4":                   alone(in(4), SumPool2d, pool(2, 0)),
		"it joins axes 2 to -1":                    alone(in(2, 2), Flatten, fields{"start_dim": scalar(2)}),
		"a delay cannot be negative":               alone(in(1), Delay, fields{"delay": scalar(-1)}),
		"which is 1.5 steps":                       alone(in(1), Delay, fields{"delay": scalar(1.5)}),
		"more than 65536 steps":                    alone(in(1), Delay, fields{"delay": scalar(1e9)}),
		`node "x" (SumPool2d): `:                   alone(in(1, 1, 1), SumPool2d, pool(1<<20, 1<<19)), // too large to unroll
		`node "b" (Linear): `: graph("", "in>a>b>out", in(200_000), out(), // too large to compose
			node("a", Linear, fields{"weight": ones(1, 200_000)}), node("b", Linear, fields{"weight": ones(200_000, 1)})),
	} {
		_, err := reduce(top, 1)
		wantError(t, err, want)
	}
	_, err := reduce(graph("", "in>out", in(1), out()), 0)
	wantError(t, err, "must be above 0")
}

func TestWarnings(t *testing.T) {
	for want, top := range map[string]*record{
		`which are left out: "a"`:            graph("", "in>out", in(1), integrator("a"), out()),
		`does not know, and leaves out: "x"`: alone(in(1), I, fields{"r": scalar(1), "x": scalar(1)}),
		"shape is 3, but it gets 2":          graph("", "in>out", in(2), node("out", Output, fields{"shape": list(3)})),
		"shorter than the step":              alone(in(1), LI, fields{"tau": scalar(0.5), "r": scalar(1), "v_leak": scalar(0)}),
		`takes that from "b" to "a"`:         graph("", "in>b>a>out in>a>b", in(1), integrator("a"), integrator("b"), out()),
	} {
		if got := must(reduce(top, 1))(t).Warnings; len(got) != 1 || !strings.Contains(got[0], want) {
			t.Errorf("got warnings %q, want one with %q", got, want)
		}
	}
}

func TestParametersAreBroadcast(t *testing.T) {
	for _, c := range []struct {
		name string
		r    array
		want []float64
	}{
		{"a scalar", scalar(7), []float64{7, 7, 7, 7, 7, 7}},
		{"for each channel", list(1, 2).as(2, 1, 1), []float64{1, 1, 1, 2, 2, 2}},
		{"for each channel, with a batch axis", list(1, 2).as(1, 2, 1, 1), []float64{1, 1, 1, 2, 2, 2}},
		{"for each column", list(1, 2, 3), []float64{1, 2, 3, 1, 2, 3}},
		{"flat", list(1, 2, 3, 4, 5, 6), []float64{1, 2, 3, 4, 5, 6}},
	} {
		t.Run(c.name, func(t *testing.T) {
			net := must(reduce(alone(in(2, 1, 3), I, fields{"r": c.r}), 1))(t)
			wantEqual(t, net.Layers[1].Params[R], c.want)
		})
	}
}

func TestHints(t *testing.T) {
	for _, c := range []struct {
		r, tau   float64
		exporter string
		dt       float64
		reset    string
	}{
		{1, 0, "Sinabs", 1, "subtract"},
		{1, 20, "Sinabs", 1, "subtract"},
		{500, 0, "SpikingJelly", 2e-3, "zero"},
		{1, 0.01, "Norse", 1e-3, "zero"},
		{1, 1e-5, "Norse", 0, "zero"},
		{10, 1e-3, "snnTorch", 1e-4, "subtract-late"},
		{20 * math.Exp(-0.05), 0.02, "Rockpool", 1e-3, "subtract"},
		{20, 0.02, "", 1e-3, "unknown"},
		{0.9, 10, "", 1, "unknown"},
		{-1, 0.01, "", 0, "unknown"},
	} {
		top := alone(in(1), I, fields{"r": scalar(c.r)})
		if c.tau > 0 {
			top = alone(in(1), LI, fields{"r": scalar(c.r), "tau": scalar(c.tau), "v_leak": scalar(0)})
		}
		if got := must(newGraph(top))(t).Hint(); got.Exporter != c.exporter || got.DT != c.dt || got.Reset.String() != c.reset {
			t.Errorf("%+v: got %+v", c, got)
		}
	}
}
