package rtl_test

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/rtlgen"
)

// A modelDrawer writes random model files.
type modelDrawer struct {
	*rand.Rand
	names []string // that a line can read
}

// Names in a random model are keywords of Verilog, VHDL or C, or those of the
// Verilog's own signals.
var (
	stateNames     = []string{"reg", "wire", "int", "left", "next", "signal"}
	parameterNames = []string{"module", "double", "state"}
	temporaryNames = []string{"begin", "t1", "product0"}
)

func (d *modelDrawer) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

func (d *modelDrawer) expression(depth int) string {
	if depth == 0 {
		if d.IntN(5) == 0 {
			return d.pick("1", "0.5", "3", "0.3", "-2.75", "0.01")
		}
		return d.pick(d.names...)
	}
	// In a form, X is an expression, L a name or number, and C a condition.
	form := d.pick("(X + X)", "(X - X)", "(X + L)", "X*L", "X/4", "X/3", "-(X)", "min(X, X)", "max(X, L)", "abs(X)", "when(C, X, X)",
		"floor(X)", "floor(X, 3)", "ceil(X, 1)", "round(X, -1)", "trunc(X, 2)", "rounded(X*L)", "exp(min(X, 3))")
	var b strings.Builder
	for _, r := range form {
		switch r {
		case 'X':
			b.WriteString(d.expression(d.IntN(depth)))
		case 'L':
			b.WriteString(d.expression(0))
		case 'C':
			b.WriteString(d.condition(depth - 1))
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

func (d *modelDrawer) condition(depth int) string {
	c := d.expression(depth) + d.pick(" < ", " <= ", " > ", " >= ", " == ", " != ") + d.pick(d.names...)
	if depth > 0 && d.IntN(2) == 0 {
		return fmt.Sprintf("(%s)%s(%s)", c, d.pick(" && ", " || ", " && !"), d.condition(0))
	}
	return c
}

// declaration gives a name a format, which is one of the chip's or its own.
func (d *modelDrawer) declaration(name string, sign string) string {
	format := d.pick("like: voltage", "like: current, signed: true", fmt.Sprintf("format: %s%d.%d", sign, 2+d.IntN(8), d.IntN(12)))
	if d.IntN(3) == 0 {
		format += ", rounding: " + d.pick(roundings...)
	}
	if d.IntN(4) == 0 {
		format += ", overflow: " + d.pick("saturate", "wrap")
	}
	return fmt.Sprintf("{name: %s, %s}", name, format)
}

// model returns a file. Its voltage integrates the input, so that it fires, and
// also takes in what the other lines compute.
func (d *modelDrawer) model() string {
	state, temporaries := stateNames[:1+d.IntN(len(stateNames))], temporaryNames[:d.IntN(len(temporaryNames)+1)]
	v := state[0]
	d.names = append(append([]string{"due", "ex"}, state...), parameterNames...)
	var declared, formats, step []string
	for _, name := range temporaries {
		formats, step = append(formats, d.declaration(name, d.pick("s", "u"))), append(step, name+" = "+d.expression(3))
		d.names = append(d.names, name)
	}
	for _, name := range state {
		line := fmt.Sprintf("%s = %[1]s/2 + %s", name, d.expression(3))
		if name == v {
			line = fmt.Sprintf("%s = %[1]s*0.9 + due + min(%s, 2)/8", name, d.expression(3))
			for _, temporary := range temporaries { // one that no line reads is refused
				line += fmt.Sprintf(" + min(abs(%s), 1)/64", temporary)
			}
		}
		declared, step = append(declared, d.declaration(name, "s")), append(step, line)
	}
	list := func(items []string) string { return "\n  - " + strings.Join(items, "\n  - ") }
	last := state[len(state)-1]
	text := "version: 1\nparameters: [{name: module, default: 0.75}, {name: double, default: -1.3}, {name: state, default: 2}]\n" +
		"inputs: [due, {name: ex, sign: excitatory}]\nstate:" + list(declared) + "\nstep:" + list(step) +
		fmt.Sprintf("\nspike: %s >= state\nsubsteps: %s\nreset:", v, d.pick("1", "1", "2", "3")) +
		list([]string{last + " = " + d.expression(1), v + " = " + d.pick("0", v+" - state")})
	if len(formats) > 0 {
		text += "\nformats:" + list(formats)
	}
	return text + d.pick("\n", "\nrefractory: 2*dt\n", fmt.Sprintf("\nrefractory: {time: module/2, hold: [%s]}\n", last))
}

// twoModels has a model with parameters by neuron and Poisson input, and another without.
const twoModels = `
version: 1
dt: 0.1 ms
populations:
  - {name: A, size: 3, neuron: {model: a.yaml}, file: a.csv, poisson: {rate: 8000 Hz, weight: 0.9}}
  - {name: B, size: 2, neuron: {model: b.yaml}, v0: 3}
projections:
  - {from: A, to: B, indegree: 2, weight: {uniform: {min: 0.5, max: 3}}, delay: 0.1}
  - {from: A, to: A, indegree: 1, weight: -0.7, delay: 0.2}
  - {from: B, to: A, indegree: 1, weight: 1.1, delay: 0.1}
`

func TestRandomModels(t *testing.T) {
	for seed := range uint64(60) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed >= 4 {
				testenv.Slow(t)
			}
			t.Parallel()
			d, dir := &modelDrawer{Rand: rand.New(rand.NewPCG(seed, 2))}, t.TempDir()
			a, b := d.model(), d.model()
			sets := fmt.Sprintf("state.voltage=s%d.%d,state.current=s%d.%d,state.coefficient_bits=%d,state.rounding=%s,state.overflow=%s,core.multipliers=%d,slowdown=100",
				3+d.IntN(8), d.IntN(16), 2+d.IntN(8), d.IntN(16), 4+d.IntN(16), d.pick(roundings...), d.pick("saturate", "wrap"), 1+d.IntN(3))
			t.Log(sets, "\n", a, "\n", b)
			for name, text := range map[string]string{
				"a.yaml": a, "b.yaml": b, "network.yaml": twoModels, "a.csv": "neuron,v0,module,double\n0,0,0.75,-1\n1,1,0.2,0.4\n2,-2,1.5,3\n",
			} {
				writeFile(t, filepath.Join(dir, name), text)
			}
			design := export(t, filepath.Join(dir, "network.yaml"), seed, 25, "fpga", sets)
			if spikes := design.vectors.Spikes.Depth - 1; spikes < 3 {
				t.Errorf("only %d spikes", spikes)
			}
			design.verify(t, icarus)
			if _, err := rtlgen.Load(t.Context(), design.dir, rtlgen.LoadOptions{}); err != nil {
				t.Error(err)
			}
			if seed%10 == 9 {
				design.lint(t)
			}
		})
	}
}
