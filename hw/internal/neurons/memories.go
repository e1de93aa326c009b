package neurons

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/names/mem"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

func arithmeticOf(img *view.Image) datapath.Arithmetic {
	state := img.Chip.State
	return datapath.Arithmetic{
		Voltage: img.Datapath.Voltage, Current: img.Datapath.Current,
		CoefficientBits: state.CoefficientBits, Mode: state.Mode(), RingBits: img.Chip.Ring.Format.Bare,
		ExtraInt: state.ExtraIntegerBits, ExtraFrac: state.ExtraFractionBits,
	}
}

// A layout is a program with the fields of its state and params words.
type layout struct {
	*program.Program
	datapath.Arithmetic
	state, params []memory.Field
}

// newLayout gives a program formats that suit the values of some groups of neurons.
func newLayout(p *program.Program, a datapath.Arithmetic, currentUnit string, groups ...*program.Values) *layout {
	l := &layout{Program: p, Arithmetic: a}
	quantity := func(d *program.Declaration, format fixedpoint.Format) memory.Field {
		unit := d.Unit
		if p.ChipUnit {
			unit = strings.ReplaceAll(unit, "pA", currentUnit)
		}
		return shape.Quantity(field.Named(d.Name), format, unit)
	}
	for k, format := range a.ConstantFormats(p, groups...) {
		l.params = append(l.params, quantity(p.Constants[k].Declaration, format))
	}
	for _, v := range p.State {
		if v.Name == program.Refractory {
			l.state = append(l.state, l.params[slices.IndexFunc(l.params, func(f memory.Field) bool { return f.Name == v.Name })])
		} else {
			l.state = append(l.state, quantity(v.Declaration, a.FormatOf(v.Declaration)))
		}
	}
	return l
}

// checkLimits refuses an infinite constant whose format would be fitted to its
// values, since "no limit" is stored as the end of the format.
func (l *layout) checkLimits(groups []*program.Values) error {
	for k, c := range l.Constants {
		isInfinite := func(v *program.Values) bool {
			return slices.ContainsFunc(v.Constants[k], func(x float64) bool { return math.IsInf(x, 0) })
		}
		if datapath.IsFitted(c) && !l.params[k].Format.IsFloat() && slices.ContainsFunc(groups, isInfinite) {
			return fmt.Errorf("%s of the model %s is infinite, which a chip stores as the end of its format, and it has none; "+
				"add \"formats: [{name: %[1]s, like: %[3]s}]\" to the model or scheme, or give it a finite value", c.Name, l.Name, l.State[0].Name)
		}
	}
	return nil
}

// Add gives each of a job's neuron cores its state, its parameters, its table of
// exp and its Poisson drive, once weights have a scale.
func (p *Plan) Add(ctx context.Context, job *mapping.Job) (err error) {
	path := &job.Img.Datapath
	if path.Voltage, path.Current, err = p.Formats(ctx, job.Threads, job.Estimating); err != nil {
		return err
	}
	values, layouts := make([]*program.Values, len(p.of)), map[*kind]*layout{}
	for _, k := range p.kinds {
		var groups []*program.Values
		for _, pop := range k.populations {
			values[pop] = k.program.Values(append(p.parameters[pop], initialVoltages(job, pop)))
			groups, job.Img.Populations[pop].Origin = append(groups, values[pop]), values[pop].Origin
		}
		layouts[k] = newLayout(k.program, arithmeticOf(job.Img), p.state.CurrentUnit, groups...)
		if err := layouts[k].checkLimits(groups); err != nil {
			return err
		}
	}
	for i := range job.Img.Cores {
		core := &job.Img.Cores[i]
		w := writer{job, core.Population}
		l, own := layouts[p.of[core.Population]], values[core.Population].Part(core.First, core.First+core.Neurons)
		core.Memories = append(core.Memories, w.state(l, own, core.Neurons), w.params(l, own, p.paramsDepth(core)))
		if datapath.UsesExp(l.Program) && !l.IsFloat() {
			core.Memories = append(core.Memories, datapath.ExpTable())
		}
		core.Memories = append(core.Memories, w.drive()...)
	}
	p.warnOfRounding(job, layouts, values)
	p.prepareMismatch(job)
	return p.schedule(job, layouts)
}

// initialVoltages returns those of a population. In an estimate, one stands for all that are drawn.
func initialVoltages(job *mapping.Job, pop int) []float64 {
	if job.Estimating && !job.Net.Populations[pop].Listed() {
		return []float64{job.Inst.Cell(pop, 0).V0}
	}
	return job.Inst.Voltages(pop)
}

// paramsDepth returns 1 if the neurons of a core are alike, and else their number.
func (p *Plan) paramsDepth(core *image.Core) int {
	for _, column := range p.parameters[core.Population] {
		if own := tape.Part(column, core.First, core.First+core.Neurons); slices.Min(own) != slices.Max(own) {
			return core.Neurons
		}
	}
	return 1
}

// A writer fills the memories of a population's cores.
type writer struct {
	*mapping.Job
	pop int
}

func (w writer) name() string { return w.Img.Populations[w.pop].Name }

func (w writer) state(l *layout, values *program.Values, neurons int) *memory.Memory {
	m := shape.Memory(mem.State, memory.NeuronBits, neurons, l.state...)
	for k, column := range values.Initial {
		for i := 0; i < neurons && (i < len(column) || column[0] != 0 && !w.Estimating); i++ {
			w.store(m, i, m.Fields[k], tape.At(column, i), number.Nearest, widening(l.State[k].Declaration))
		}
	}
	return m
}

func (w writer) params(l *layout, values *program.Values, depth int) *memory.Memory {
	m := shape.Memory(mem.Params, memory.NeuronBits, depth, l.params...)
	for k, c := range l.Constants {
		for i := range depth {
			w.store(m, i, m.Fields[k], tape.At(values.Constants[k], i), hostMode(c), widening(c.Declaration))
		}
	}
	return m
}

// hostMode returns how a constant is rounded when it is stored.
func hostMode(c program.Constant) fixedpoint.Mode {
	if c.RoundDown {
		return fixedpoint.Mode{Rounding: fixedpoint.Floor}
	}
	return number.Nearest
}

// ownFormat is what widens a value for which no chip key does.
const ownFormat = "its format in the model or scheme"

// widening returns what to widen if a value does not fit.
func widening(d *program.Declaration) string {
	switch d.Like {
	case program.LikeVoltage, program.LikeBias:
		return "state.voltage"
	case program.LikeCurrent:
		return "state.current"
	case program.LikeGain:
		return "state.coefficient_bits"
	}
	return ownFormat
}

// store rounds a value into a field, and reports one that does not fit. An
// infinite value means "no limit", and a fraction may round up to just beyond its own format.
func (w writer) store(m *memory.Memory, addr int, f memory.Field, value float64, mode fixedpoint.Mode, widen string) {
	bits, clipped := f.Format.Encode(value, mode, 0)
	m.Set(addr, f, bits)
	if clipped && !math.IsInf(value, 0) && (widen != ownFormat || math.Abs(value-f.Format.Decode(bits)) > f.Format.Step()) {
		w.misfit(m, f, value, widen)
	}
}
