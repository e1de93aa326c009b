package neurons

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/network"
)

// misfit reports a value that was clipped to its field.
func (w writer) misfit(m *memory.Memory, f memory.Field, value float64, widen string) {
	wider := number.Widened(*f.Format, value)
	wider.Signed = wider.Signed || value < 0 && !wider.IsFloat()
	what, remedy := "its "+f.Name, "widen "+widen
	switch m.Name {
	case mem.State:
		what = "an initial " + f.Name
	case mem.Drive:
		what = "its Poisson weight"
		if widen == shiftKey {
			remedy = fmt.Sprintf("raise %s by %d", widen, wider.Width()-f.Width)
		}
	}
	w.Warn("%s: %s is out of reach of %v and is clipped; %s", w.name(), what, f.Format, remedy)
	w.Misfit(image.FitError{
		Resource: fmt.Sprintf("bits for %s.%s of %s", m.Name, f.Name, w.name()),
		Need:     int64(wider.Width()), Have: int64(f.Width),
		Remedy: fmt.Sprintf("%v would hold %s, so %s", wider, strings.TrimSpace(fmt.Sprintf("%g %s", value, f.Unit)), remedy),
	})
}

// warnOfRounding names what the stored constants of each population cannot do.
func (p *Plan) warnOfRounding(job *mapping.Job, layouts map[*kind]*layout, values []*program.Values) {
	for pop, k := range p.of {
		if k == nil {
			continue
		}
		w, l := writer{job, pop}, layouts[k]
		for c := range l.Constants {
			w.warnOfConstant(l, c, values[pop].Constants[c], p.parameters[pop])
		}
		if population := &p.net.Populations[pop]; k.standard {
			w.warnOfStalls(l, population, values[pop])
			continue
		}
		if w.warnOfUnread(k, p.parameters[pop]); !l.IsFloat() {
			w.warnOfNumbers(l, values[pop])
		}
	}
}

// stored returns a value of constant k as the chip holds it.
func (l *layout) stored(k int, value float64) (stored float64, clipped bool) {
	return l.params[k].Format.Quantize(value, hostMode(l.Constants[k]), 0)
}

// constantTolerance is the share by which a constant may round without a warning.
const constantTolerance = 0.02

// sizeOf returns what the error of a value is measured against. Of a factor below
// 1, what is lost in a step matters as much as what is kept.
func sizeOf(x float64, isFactor bool) float64 {
	if isFactor && x < 1 {
		return min(math.Abs(x), 1-x)
	}
	return math.Abs(x)
}

// warnOfNumbers names the numbers in the lines that a circuit holds far off, and
// the rounded factors under a floor, where any error can cost a whole step.
func (w writer) warnOfNumbers(l *layout, values *program.Values) {
	inexact := make([]string, len(l.Step)) // of each operation, a rounded factor that it comes from
	for i, op := range l.Step {
		at := fmt.Sprintf("%s:%d", op.At.File, op.At.Line)
		switch {
		case op.Kind == program.Stored && l.Constants[op.N].Like+l.Constants[op.N].Format == "":
			if slices.ContainsFunc(values.Constants[op.N], func(x float64) bool { got, _ := l.stored(op.N, x); return got != x }) {
				inexact[i] = "the constant " + l.Constants[op.N].Name
			}
		case op.Kind == program.Number && l.Held(op.Value) != op.Value:
			inexact[i] = fmt.Sprintf("%.6g", op.Value)
			if got := l.Held(op.Value); math.Abs(got-op.Value) > constantTolerance*sizeOf(op.Value, true) {
				w.Warn("%s: the number %.6g is held as %.6g; raise state.coefficient_bits", at, op.Value, got)
			}
		case op.Kind == program.Floor:
			if factor := inexact[op.Args[0]]; factor != "" && !datapath.FloorsExactly(l.Step, op.Args[0]) {
				w.Warn("%s: the chip has %s only rounded, so where a whole number is rounded down here it may get one less; "+
					"write one division by a whole number, as in floor(v*9/10), or give the constant a format", at, factor)
			}
		case op.Kind == program.Div:
			inexact[i] = fmt.Sprintf("1/%.6g", l.Step[op.Args[1]].Value)
		case op.Into == nil:
			for _, arg := range op.Args {
				inexact[i] = cmp.Or(inexact[i], inexact[arg])
			}
		}
	}
}

// warnOfUnread names the parameters that a population sets, and that its model's
// lines use but those of the chip's scheme do not.
func (w writer) warnOfUnread(k *kind, parameters [][]float64) {
	own, err := k.model.Program(program.Setting{Step: w.Net.Step})
	if err != nil {
		return // the network has been checked
	}
	inModel, inScheme := own.Specialize(own.Switches(parameters)).Reads(), k.whole.Reads()
	for i, p := range k.model.Parameters() {
		if inModel[i] && !inScheme[i] && (len(parameters[i]) > 1 || parameters[i][0] != p.Default) {
			w.Warn("%s: the scheme does not use %s, so its value is lost on the chip; use it in the scheme's lines", w.name(), p.Name)
		}
	}
}

// warnOfConstant names the neuron in which constant k is farthest from the network's, if that is far.
func (w writer) warnOfConstant(l *layout, k int, column []float64, parameters [][]float64) {
	c, worst, worstError, least := l.Constants[k], 0, 0.0, math.Inf(1)
	for i, want := range column {
		size := sizeOf(want, c.IsFactor())
		if size > 0 {
			least = min(least, size)
		}
		if got, clipped := l.stored(k, want); !clipped && math.Abs(got-want) > worstError*size {
			worst, worstError = i, math.Abs(got-want)/size
		}
	}
	if worstError <= constantTolerance {
		return
	}
	want, remedy := column[worst], w.finer(l, c.Declaration, l.params[k].Format, constantTolerance*least)
	got, _ := l.stored(k, want)
	if c.IsFactor() && want < 1 && got >= 1 {
		w.Warn("%s: %s rounds to no decay; %s", w.name(), c.Name, remedy)
		return
	}
	var own [][]float64
	for _, column := range parameters {
		own = append(own, []float64{tape.At(column, worst)})
	}
	name, unit := c.Name, l.params[k].Unit
	if i, value, ok := datapath.StandsFor(l.Program, k, got, own); ok && own[i][0] != 0 {
		name, unit, want, got = l.Parameters[i].Name, l.Parameters[i].Unit, own[i][0], value
	}
	if len(column) > 1 {
		name += fmt.Sprint(" of neuron ", worst)
	}
	w.Warn("%s: %s is %s, and is stored as %s (%+.0f%%); %s", w.name(), name, prose.Amount(want, unit), prose.Amount(got, unit), 100*(got/want-1), remedy)
}

// finer says what gives a value in a format a step of at most the given one.
func (w writer) finer(l *layout, d *program.Declaration, format *fixedpoint.Format, step float64) string {
	if format.IsFloat() {
		return "set state.voltage=float64"
	}
	state, more := w.Chip.State, max(int(math.Ceil(math.Log2(format.Step()/step))), 1)
	widen := func(key string, n spec.Number) string {
		if n.Bare > 0 {
			n.Bare += more
		}
		if n.Format.Frac += more; max(n.Bare, n.Format.Width()) > 63 {
			return "set " + key + "=float64"
		}
		return fmt.Sprintf("set %s=%v", key, n)
	}
	switch bits := l.CoefficientBits + more; {
	case d.Like == program.LikeVoltage:
		return widen("state.voltage", state.Voltage)
	case d.Like == program.LikeCurrent:
		return widen("state.current", state.Current)
	case d.Format != "":
		return fmt.Sprintf("give %s %d more fraction bits", ownFormat, more)
	case bits > 30:
		return "set state.voltage=float64"
	default:
		return fmt.Sprint("set state.coefficient_bits=", bits)
	}
}

// warnOfStalls names the ways in which rounding stops a neuron of the default model.
func (w writer) warnOfStalls(l *layout, p *network.Population, values *program.Values) {
	threshold, reset := program.ExactThreshold, program.ExactReset
	if l.Kernel == program.Held {
		threshold, reset = program.HeldThreshold, program.HeldReset
	}
	cells := p.Cells
	if cells == nil {
		cells = []network.Cell{{Neuron: p.Neuron, Ie: p.Ie}}
	}
	finer := w.finer(l, &program.Declaration{Like: program.LikeVoltage}, &l.Voltage, stallingStep(cells, w.Net.Step))
	for i, cell := range cells {
		value := func(k int) float64 {
			stored, _ := l.stored(k, tape.At(values.Constants[k], i))
			return stored
		}
		if value(reset) >= value(threshold) {
			w.Warn("%s: reset and threshold round to the same voltage; %s", w.name(), finer)
		}
		leak, gap, lost := 1-value(program.DecayV), cell.VTh-cell.EL, l.roundingLoss(value(threshold))
		if leak <= 0 {
			continue // the factor has its own warning, and no step of the voltage would help
		}
		if l.Mode.Rounding != fixedpoint.Floor && l.Mode.Rounding != fixedpoint.Zero && math.Abs(gap)*leak < lost {
			w.Warn("%s: below threshold the leak of one step rounds to none; %s, or round stochastically", w.name(), finer)
		}
		if excess := float64(cell.Ie*cell.TauM/cell.Cm) - gap; excess > 0 && excess*leak < lost {
			w.Warn("%s: rounding stalls the voltage, so the constant current cannot reach the threshold; %s", w.name(), finer)
		}
	}
}

// stallingStep returns a step of the voltage, in mV, below which none of some neurons stalls.
func stallingStep(cells []network.Cell, dt float64) float64 {
	const margin = 4 // for a leak that is itself rounded
	step := math.Inf(1)
	for _, cell := range cells {
		gap := cell.VTh - cell.EL
		for _, drive := range []float64{math.Abs(gap), cell.Ie*cell.TauM/cell.Cm - gap} {
			if drive > 0 {
				step = min(step, drive*-math.Expm1(-dt/cell.TauM))
			}
		}
		step = min(step, cell.VTh-cell.VReset)
	}
	return step / margin
}

// roundingLoss returns the most that rounding takes from a voltage near v in
// every step.
func (l *layout) roundingLoss(v float64) float64 {
	step := l.Voltage.Step()
	if l.Voltage.IsFloat() {
		below, _ := l.Voltage.Quantize(math.Nextafter(math.Abs(v), 0), fixedpoint.Mode{Rounding: fixedpoint.Floor}, 0)
		step = math.Abs(v) - below
	}
	switch l.Mode.Rounding {
	case fixedpoint.Stochastic:
		return 0
	case fixedpoint.Nearest, fixedpoint.Even:
		return step / 2
	default:
		return step
	}
}
