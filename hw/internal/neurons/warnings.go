package neurons

import (
	"fmt"
	"math"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/memory"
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
		}
	}
}

// stored returns a value of constant k as the chip holds it.
func (l *layout) stored(k int, value float64) (stored float64, clipped bool) {
	return l.params[k].Format.Quantize(value, hostMode(l.Constants[k]), 0)
}

// constantTolerance is the share by which a constant may round without a warning.
const constantTolerance = 0.02

// warnOfConstant names the neuron in which constant k is farthest from the network's, if that is far.
func (w writer) warnOfConstant(l *layout, k int, column []float64, parameters [][]float64) {
	c, worst, worstError := l.Constants[k], 0, 0.0
	for i, want := range column {
		size := math.Abs(want)
		if c.Like == program.LikeFactor && want < 1 {
			size = min(size, 1-want) // what is lost in a step matters as much as what is kept
		}
		if got, clipped := l.stored(k, want); !clipped && math.Abs(got-want) > worstError*size {
			worst, worstError = i, math.Abs(got-want)/size
		}
	}
	if worstError <= constantTolerance {
		return
	}
	want, remedy := column[worst], finer(c.Declaration, l.params[k].Format)
	got, _ := l.stored(k, want)
	if c.Like == program.LikeFactor && want < 1 && got >= 1 {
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

// finer says how to give a constant a finer step.
func finer(d *program.Declaration, format *fixedpoint.Format) string {
	switch {
	case d.Like == program.LikeVoltage:
		return "give state.voltage more fraction bits"
	case format.IsFloat():
		return "set state.voltage to float64"
	case d.Like == program.LikeCurrent:
		return "give state.current more fraction bits"
	case d.Format != "":
		return "give " + ownFormat + " more fraction bits"
	}
	return "raise state.coefficient_bits"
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
	for i, cell := range cells {
		value := func(k int) float64 {
			stored, _ := l.stored(k, tape.At(values.Constants[k], i))
			return stored
		}
		if value(reset) >= value(threshold) {
			w.Warn("%s: reset and threshold round to the same voltage; widen state.voltage", w.name())
		}
		leak, gap, lost := 1-value(program.DecayV), cell.VTh-cell.EL, l.roundingLoss(value(threshold))
		if l.Mode.Rounding != fixedpoint.Floor && l.Mode.Rounding != fixedpoint.Zero && math.Abs(gap)*leak < lost {
			w.Warn("%s: below threshold the leak of one step rounds to none; widen state.voltage or round stochastically", w.name())
		}
		if excess := float64(cell.Ie*cell.TauM/cell.Cm) - gap; excess > 0 && excess*leak < lost {
			w.Warn("%s: rounding stalls the voltage, so the constant current cannot reach the threshold; widen state.voltage", w.name())
		}
	}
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
