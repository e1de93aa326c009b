package neuron_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// sound is a model whose lines the tests replace. Its step is on line 10, from column 5.
const sound = `parameters:
  - {name: tau, unit: ms, default: 10}
  - {name: v_th, unit: mV, default: 15}
constants:
  - keep = exp(-dt/tau)
state:
  - {name: v, unit: mV}
inputs: [{name: due, unit: mV}]
step:
  - v = v*keep + due
spike: v >= v_th
reset:
  - v = 0
`

func edited(from, to string) []byte {
	if !strings.Contains(sound, from) {
		panic(from)
	}
	return []byte(strings.Replace(sound, from, to, 1))
}

func TestBadFilesNameThePlaceAndARemedy(t *testing.T) {
	const step = "v*keep + due"
	for _, c := range []struct{ from, to, place, remedy string }{
		{step, "v*kepe + due", "10:11", `did you mean "keep"`},
		{step, "keep/v + due", "10:13", "divide only by parameters and constants"},
		{step, "v/0 + due", "10:10", "divides by zero"},
		{step, "v - (v >> 4) + due", "10:16", "floor(v/16)"},
		{step, "v**2 + due", "10:10", "v*v"},
		{step, "v^2 + due", "10:10", "v*v"},
		{step, "due + v // 16", "10:17", "floor(v/16)"},
		{step, "due + v % 16", "10:17", "16*floor(v/16)"},
		{step, "v + tau + due", "10:11", "one side is in mV and the other in ms"},
		{step, "0.9*v + due + tau", "10:21", "one side is in mV and the other in ms"},
		{"v = 0", "vv = 0", "13:5", `no line reads it; did you mean "v"`},
		{"spike:", "origin: tau\nspike:", "11:9", "this is in ms, and v is in mV"},
		{"{name: v, unit: mV}", "{name: v, initial: 0}", "7:24", "move it to the key v0"},
		{"spike:", "formats: [{name: keep, rounding: floor}]\nspike:", "11:18", "use round_down"},
		{step, "v*tau + due*tau", "10:5", "v is in mV, and the right side in ms*mV"},
		{step, "exp(v) + due", "10:13", "needs a plain number"},
		{step, "log(v) + due", "10:9", "parameters and constants only"},
		{step, "flor(v) + due", "10:9", `did you mean "floor"`},
		{step, "when(v, 1) + due", "10:9", "give it 3"},
		{step, "when(v, 1, 0) + due", "10:14", "compare it"},
		{step, "floor(v, tau) + due", "10:18", "whole number"},
		{step, "(v + due", "10:17", "write an expression"},
		{step, "v.x + due", "10:9", "not arithmetic"},
		{step, "1e999 + due", "10:9", "finite number"},
		{step, "v*keep", "8:17", "excitatory weights would be lost"},
		{step, strings.Repeat("(", 101) + "v" + strings.Repeat(")", 101), "10:109", "limit of 100 levels"},
		{step, "due" + strings.Repeat(" + v", 101), "10:9", "limit of 100 levels"},
		{"v = v*keep", "keep = v*keep", "10:5", "cannot change during the run"},
		{"v = v*keep", "v == v*keep", "10:5", "expected an assignment"},
		{"v = v*keep", "w += v*keep", "10:5", "set it with ="},
		{"v = v*keep + due", "x = rounded(due)", "10:9", "declare that under state or formats"},
		{"exp(-dt/tau)", "v", "5:12", "move it to step"},
		{"v >= v_th", "v", "11:8", "compare it"},
		{"v >= v_th", "0 < v < v_th", "11:14", "a < b && b < c"},
		{"v >= v_th", "v > 0 and v < 1", "11:14", "write &&"},
		{"unit: ms,", "unit: s,", "2:23", "write ms here"},
		{"unit: ms,", "unit: furlong,", "2:23", "use ms, mV"},
		{"default: 10", "default: 10 mV", "2:36", "give a time"},
		{"name: tau", "name: Tau", "2:12", "lower-case"},
		{"name: tau", `name: "t;endmodule"`, "2:13", "lower-case"},
		{"name: tau", "name: dt", "2:12", "choose another name"},
		{"name: v_th", "name: tau", "3:12", "declared twice"},
		{"{name: v, unit: mV}", "{name: v, format: float16}", "7:23", "such as s11.4"},
		{"{name: v, unit: mV}", "{name: v, like: gain}", "7:21", "use voltage, current, factor or a format"},
		{"{name: v, unit: mV}", "{name: v, like: volts}", "7:21", "choose from voltage"},
		{"spike:", "formats: [{name: kep, like: factor}]\nspike:", "11:18", `did you mean "keep"`},
		{"spike:", "substeps: 129\nspike:", "11:11", "from 1 to 128"},
		{"spike:", "substeps: tau\nspike:", "11:11", "dt alone"},
		{"spike:", "refractory: v_th\nspike:", "11:13", "give a time"},
		{"spike:", "refractory: {time: 2, hold: [w]}\nspike:", "11:30", "no state variable"},
		{"spike:", "name: <b>\nspike:", "11:7", "letters, digits"},
		{"step:\n  - v = v*keep", "functions: ['f(x) = f(x)']\nstep:\n  - v = f(v)", "9:23", "limit of 100 levels"},
	} {
		_, err := neuron.Parse("m.yaml", edited(c.from, c.to))
		if err == nil || !strings.HasPrefix(err.Error(), "m.yaml:"+c.place+": ") || !strings.Contains(err.Error(), c.remedy) {
			t.Errorf("%.60s: got %v, want an error at %s with %q", c.to, err, c.place, c.remedy)
		}
	}
}

func TestLimits(t *testing.T) {
	doubling := "functions:\n  - f0(x) = x + 1\n"
	for i := range 40 {
		doubling += fmt.Sprintf("  - f%d(x) = f%d(x) + f%[2]d(x + 1)\n", i+1, i)
	}
	for want, text := range map[string][]byte{
		"limit of 32 KiB":           edited("spike:", strings.Repeat("# more\n", 5000)+"spike:"),
		"limit of 20000 operations": edited("step:\n  - v = v*keep", doubling+"step:\n  - v = f40(v)"),
		"limit of 32;":              edited("name: v,", "name: v a b c d e f g h i j k l m n o p q r s t u w x y z aa ab ac ad ae af ag,"),
	} {
		if _, err := neuron.Parse("m.yaml", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestExpressions(t *testing.T) {
	const v = -2.75
	for line, want := range map[string]float64{
		"floor(v)": -3, "ceil(v)": -2, "trunc(v)": -2, "trunc(-v)": 2, "round(v + 0.25)": -2, "round(v)": -3,
		"floor(v, 1)": -3, "ceil(v, 1)": -2.5, "floor(v*8, -2)": -24, "abs(v)": 2.75, "min(1, v, 0)": v, "max(v, -5, -1)": -1,
		"v/4": v / 4, "-v*2 - 1": 4.5, "v/tau*dt": v / 10 * 0.5, "floor((v + 100.75)/49)": 2, "outer(5)": 50, "0x10 + 010 + 1_0": 36, "exp(v*0)": 1,
		"when(v < 0 && !(v <= -3), 1, 2)": 1, "when(v > 0 || v != -2.75, 1, 2)": 2, "when(v >= -2.75, 1, 2)": 1, "(v == -2.75)*7": 7,
		"sqrt(tau*10) + exp2(3) + log(1) + expm1(0)": 18,
	} {
		m := simtest.Must(neuron.Parse("m.yaml", append(edited("v*keep + due", "("+line+")*1 + due"),
			"functions: [inner(x) = tau*x, outer(tau) = inner(tau)]\nsubsteps: dt/0.5"...)))
		p := simtest.Must(m.Program(program.Setting{Step: 0.5}))
		values := p.Values([][]float64{{10}, {1000}, {v}})
		lanes := program.Lanes{State: values.Initial, Constants: values.Constants, Input: [2][]float64{{3}, {3}}}
		program.NewMachine(p, nil).Step(&lanes)
		if got := lanes.State[0][0]; math.Abs(got-want) > 1e-15 {
			t.Errorf("%s is %v, want %v", line, got, want)
		}
	}
}

func TestOnlyTheDefaultLinesGetAKernel(t *testing.T) {
	kernelOf := func(m *neuron.Model) program.Kernel { return simtest.Must(m.Program(program.Setting{Step: 1})).Kernel }
	for _, name := range neuron.Models() {
		m := simtest.Must(neuron.Load(name, ""))
		if m.Name() != name || (kernelOf(m) == program.Exact) != (name == "iaf_psc_exp") {
			t.Errorf("%s is called %s, and has the kernel %d", name, m.Name(), kernelOf(m))
		}
	}
	if kernelOf(simtest.Must(simtest.Must(neuron.LoadScheme("held", "")).Apply(neuron.Default()))) != program.Held {
		t.Error("held has no kernel")
	}
	for _, c := range []struct {
		from, to string
		want     program.Kernel
	}{
		{"decay_v", "keep", program.Exact},
		{"voltage >= threshold", "voltage > threshold", program.NoKernel},
		{"+ bias", "- bias", program.NoKernel},
		{"like: factor", "format: u0.8", program.NoKernel},
		{"unit: pA, like: current", "unit: pA, like: current, overflow: wrap", program.NoKernel},
		{"refractory: t_ref", "refractory: {time: t_ref, hold: [voltage, current_ex]}", program.NoKernel},
	} {
		m := simtest.Must(neuron.Parse("m.yaml", []byte(strings.ReplaceAll(neuron.Default().Text(), c.from, c.to))))
		if kernelOf(m) != c.want || m.Fingerprint() == neuron.Default().Fingerprint() {
			t.Errorf("with %s, the kernel is %d, want %d; or the fingerprint has not moved", c.to, kernelOf(m), c.want)
		}
	}
}

func TestASchemeReplacesWhatItGives(t *testing.T) {
	m := simtest.Must(neuron.Parse("m.yaml", edited("spike:", "substeps: 2\nspike:")))
	apply := func(text string) (*program.Program, error) {
		applied, err := simtest.Must(neuron.ParseScheme("s.yaml", []byte(text))).Apply(m)
		if err != nil {
			return nil, err
		}
		return applied.Program(program.Setting{Step: 1})
	}
	products := func(p *program.Program) (n int) {
		for _, op := range p.Step {
			if op.Kind == program.Mul || op.Kind == program.Div {
				n++
			}
		}
		return n
	}
	if p := simtest.Must(apply("formats: [{name: keep, format: u0.4}]")); p.Constants[0].Format != "u0.4" || products(p) != 2 {
		t.Errorf("a scheme of formats alone gave %+v and %d products", p.Constants[0].Declaration, products(p))
	}
	if p := simtest.Must(apply("state: [v]\nstep: [v = v*v_th/v_th + due]")); products(p) != 2 || p.Step[p.Fires].Kind != program.Number {
		t.Errorf("a scheme with its own step kept the model's substeps or spike")
	}
	for text, want := range map[string]string{
		"state: [v]\nstep: [v = v*keep + due]":            `s.yaml:2:14: step[0]: unknown name "keep"`,
		"parameters: [{name: tau, unit: mV}]":             `s.yaml:1:21: parameters[0].name: the model m has it in "ms"`,
		"parameters: [{name: tau, unit: ms, default: 3}]": "set the value in the network",
		"v0: 3":                           "set v0 in the network",
		"parameters: [{name: tua}]":       "has no such parameter",
		"inputs: [{name: due, unit: nS}]": `the weights of the model m are in "mV"`,
	} {
		if _, err := apply(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

// A file either gives an error, or a program that can be run.
func FuzzParse(f *testing.F) {
	f.Add([]byte(sound))
	for _, name := range []string{"iaf_psc_delta", "izhikevich"} {
		text, _ := neuron.ModelText(name)
		f.Add(text)
	}
	f.Add(edited("spike:", "functions: ['f(a, b) = min(a, b)']\nsubsteps: 2\nrefractory: 1\nafter: ['v += f(due, 1)']\nspike:"))
	f.Fuzz(func(t *testing.T, text []byte) {
		if s, err := neuron.ParseScheme("s.yaml", text); err == nil {
			_, _ = s.Apply(neuron.Default())
		}
		m, err := neuron.Parse("m.yaml", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "m.yaml") {
				t.Fatalf("the error does not name the file: %v", err)
			}
			return
		}
		p := simtest.Must(m.Program(program.Setting{Step: 0.1}))
		parameters := make([][]float64, len(m.Parameters())+1)
		for i := range parameters {
			parameters[i] = []float64{1}
		}
		p = p.Specialize(p.Switches(parameters))
		values := p.Values(parameters)
		program.NewMachine(p, nil).Step(&program.Lanes{State: values.Initial, Constants: values.Constants, Input: [2][]float64{{1}, {2}}})
	})
}
