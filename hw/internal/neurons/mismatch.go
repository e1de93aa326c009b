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
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
	"github.com/spikefit/spikefit/neuron"
)

// Stray reports whether a chip's neurons depart from what is loaded into them.
func Stray(s spec.Mismatch) bool { return s != spec.Mismatch{Weight: s.Weight} }

// A Spread draws positive factors with a mean of 1. They are lognormal, so that
// no cut at zero shifts the mean.
type Spread float64 // the deviation of a factor's logarithm

// NewSpread returns the spread of factors with a standard deviation.
func NewSpread(deviation float64) Spread {
	return Spread(math.Sqrt(exact.Log1p(deviation * deviation)))
}

// Draw returns a factor.
func (s Spread) Draw(random *rng.Stream) float64 {
	return exact.Exp(float64(s) * (random.Normal() - float64(s/2)))
}

// streamOf returns the random numbers of neuron i of a core.
func streamOf(img *view.Image, core *image.Core, i int) rng.Stream {
	return rng.New(rng.Key(img.Seed, rng.Mismatch, mapping.OfNeuron, uint64(img.Populations[core.Population].First+core.First+i)))
}

// noiseField follows the constants of neurons that have strayed.
var noiseField = shape.Quantity(field.Noise, fixedpoint.Format{Kind: fixedpoint.Float64}, "mV")

// noiseOf returns the deviation of what is added in each step to keep a membrane
// at a share of the gap, if it leaks at a rate per step.
func noiseOf(share, gap, leak float64) float64 {
	const fastest = 2 // bounds the noise of a membrane that forgets within one step
	return share * math.Abs(gap) * math.Sqrt(exact.Expm1(2*min(leak, fastest)))
}

// A figure is a key under mismatch that applies to parameters.
type figure struct {
	key       string
	deviation float64
	potential bool // it is a share of the gap from rest to threshold, and not of the parameter
}

func figuresOf(s spec.Mismatch) []figure {
	return []figure{
		{"tau_m", s.TauM, false}, {"tau_syn_ex", s.TauSynEx, false}, {"tau_syn_in", s.TauSynIn, false}, {"t_ref", s.Refractory, false},
		{"e_l", s.Rest, true}, {"v_th", s.Threshold, true}, {"v_reset", s.Reset, true},
	}
}

// roles says which of a model's parameters follow the keys under mismatch.
type roles []neuron.Parameter

// of returns the first parameter that follows a key, or "1/key", or else -1.
func (r roles) of(key string) int {
	return slices.IndexFunc(r, func(p neuron.Parameter) bool { return cmp.Or(p.Mismatch, p.Name) == key })
}

// gap returns the distance to the threshold from rest, or if that is not positive
// from the reset. It is NaN for a model without these.
func (r roles) gap(values []float64) float64 {
	gap, threshold := math.NaN(), r.of("v_th")
	for _, key := range []string{"e_l", "v_reset"} {
		if from := r.of(key); threshold >= 0 && from >= 0 && !(gap > 0) {
			gap = values[threshold] - values[from]
		}
	}
	return gap
}

// leak returns the step over the membrane's time constant, or NaN for a model without one.
func (r roles) leak(values []float64, step float64) float64 {
	if tau := r.of("tau_m"); tau >= 0 {
		return step / values[tau]
	}
	if conductance, capacitance := r.of("1/tau_m"), r.of("c_m"); conductance >= 0 && capacitance >= 0 {
		return step * values[conductance] / values[capacitance]
	}
	return math.NaN()
}

// prepareMismatch keeps in the Image the parameters that mismatch is applied to,
// and names the keys that find no parameter.
func (p *Plan) prepareMismatch(job *mapping.Job) {
	mismatch := job.Chip.Mismatch
	for pop, k := range p.of {
		if k == nil || k.standard || !Stray(mismatch) {
			continue
		}
		var first []float64
		for _, column := range p.parameters[pop] {
			column = slices.Clone(column)
			for i, x := range column {
				column[i] = min(max(x, -math.MaxFloat64), math.MaxFloat64) // JSON has no infinity
			}
			job.Img.Populations[pop].Parameters, first = append(job.Img.Populations[pop].Parameters, column), append(first, column[0])
		}
		r, idle := roles(k.model.Parameters()), []string(nil)
		for _, f := range figuresOf(mismatch) {
			if f.deviation > 0 && (max(r.of(f.key), r.of("1/"+f.key)) < 0 || f.potential && math.IsNaN(r.gap(first))) {
				idle = append(idle, "mismatch."+f.key)
			}
		}
		if mismatch.Noise > 0 && math.IsNaN(r.gap(first)+r.leak(first, 1)) {
			idle = append(idle, "mismatch.noise")
		}
		if idle != nil {
			job.Warn("%s neurons have no parameter for %s, which they go without; set that to 0, or give a parameter of the model the key mismatch",
				k.model.Name(), strings.Join(idle, ", "))
		}
	}
}

// strayParameters applies mismatch to the parameters of each of a core's neurons,
// and works the constants out again.
func (r *Reader) strayParameters(core *image.Core, u *datapath.Update) (err error) {
	mismatch, population := r.img.Chip.Mismatch, &r.img.Populations[core.Population]
	if u.Program, err = r.program(core.Population, mismatch.GainEx > 0 || mismatch.GainIn > 0); err != nil {
		return err
	}
	m, _, _ := r.model(population.Model) // which program has just read
	parameters := roles(m.Parameters())
	if len(population.Parameters) != len(parameters) {
		return fmt.Errorf("population %q lacks the parameters that its mismatch applies to", population.Name)
	}
	const further = 3 // the initial potential, which stays as it is loaded, and the gains of the input
	columns, values := make([][]float64, len(parameters)+further), make([]float64, len(parameters))
	for i := range core.Neurons {
		for k, column := range population.Parameters {
			if values[k] = tape.At(column, core.First+i); math.Abs(values[k]) == math.MaxFloat64 {
				values[k] *= math.Inf(1)
			}
		}
		random, gap := streamOf(r.img, core, i), parameters.gap(values)
		parameters.stray(values, gap, figuresOf(mismatch), &random)
		for k, x := range append(values, 0, NewSpread(mismatch.GainEx).Draw(&random), NewSpread(mismatch.GainIn).Draw(&random)) {
			columns[k] = append(columns[k], x)
		}
		noise := noiseOf(mismatch.Noise, gap, parameters.leak(values, r.img.Step))
		if u.Noise = append(u.Noise, noise); math.IsNaN(noise) {
			u.Noise[i] = 0
		}
	}
	strayed := u.Program.Values(columns)
	l := newLayout(u.Program, u.Arithmetic, r.img.Chip.State.CurrentUnit, strayed)
	for k, c := range l.Constants {
		if format := l.params[k].Format; !format.IsFloat() && c.Like != program.LikeVoltage && c.Like != program.LikeCurrent {
			l.params[k] = shape.Quantity(field.Named(c.Name), roomFor(*format, strayed.Constants[k]), l.params[k].Unit)
		}
	}
	u.Origin, u.Params = strayed.Origin, shape.Memory(u.Params.Name, memory.NeuronBits, core.Neurons, append(l.params, noiseField)...)
	for k, column := range append(strayed.Constants, u.Noise) {
		mode := hostMode(tape.At(l.Constants, k))
		for i, f := 0, u.Params.Fields[k]; i < core.Neurons; i++ {
			bits, _ := f.Format.Encode(tape.At(column, i), mode, 0)
			u.Params.Set(i, f, bits)
		}
	}
	return nil
}

// roomFor returns a format with the step of f, and the range for some finite values too.
// The circuits stray, and not the word that is loaded, so that sets them no limit.
func roomFor(f fixedpoint.Format, values []float64) fixedpoint.Format {
	for _, x := range values {
		if !math.IsInf(x, 0) && (x < f.Min() || x > f.Max()) {
			f.Int, f.Signed = min(max(f.Int, number.Widened(f, x).Int), 63-f.Frac), f.Signed || x < 0
		}
	}
	return f
}

// stray changes the parameters of one neuron. It makes the same draws whichever figures are 0.
func (r roles) stray(values []float64, gap float64, figures []figure, random *rng.Stream) {
	for _, f := range figures {
		factor, shift := 1.0, 0.0
		if !f.potential {
			factor = NewSpread(f.deviation).Draw(random)
		} else if normal := random.Normal(); !math.IsNaN(gap) {
			shift = float64(f.deviation * gap * normal)
		}
		for k, p := range r {
			switch cmp.Or(p.Mismatch, p.Name) {
			case f.key:
				values[k] = float64(values[k]*factor) + shift
			case "1/" + f.key:
				values[k] /= factor
			}
		}
	}
}
