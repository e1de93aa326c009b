package neurons

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/image"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/hw/internal/view"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/hw/spec"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/names/field"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// strayConstants applies mismatch to standard neurons. An Image does not hold their
// parameters, so it works on the constants of the exact scheme, as they are stored.
func strayConstants(img *view.Image, core *image.Core, u *datapath.Update) {
	loaded := u.Params
	neurons, largest := make([][]float64, core.Neurons), make([]float64, len(loaded.Fields))
	for i := range neurons {
		for _, f := range loaded.Fields {
			neurons[i] = append(neurons[i], loaded.Value(i%loaded.Depth, f))
		}
		u.Noise = append(u.Noise, stray(img.Chip.Mismatch, neurons[i], streamOf(img, core, i)))
		for k, value := range neurons[i] {
			largest[k] = max(largest[k], math.Abs(value))
		}
	}
	gain := max(largest[program.GainEx], largest[program.GainIn])
	largest[program.GainEx], largest[program.GainIn] = gain, gain

	var fields []memory.Field
	for k, f := range loaded.Fields {
		fields = append(fields, shape.Quantity(field.Named(f.Name), strayFormat(k, *f.Format, largest[k]), f.Unit))
	}
	u.Params = shape.Memory(loaded.Name, loaded.Kind, core.Neurons, append(fields, noiseField)...)
	for i, values := range neurons {
		for k, value := range append(values, u.Noise[i]) {
			bits, _ := u.Params.Fields[k].Format.Encode(value, number.Nearest, 0)
			u.Params.Set(i, u.Params.Fields[k], bits)
		}
	}
}

// strayFormat returns the format of constant k with room for values up to
// largest. Potentials keep their format, and saturate at its ends.
func strayFormat(k int, f fixedpoint.Format, largest float64) fixedpoint.Format {
	switch {
	case f.IsFloat():
	case k == program.GainEx || k == program.GainIn:
		return fixedpoint.Fit(f.Width(), false, largest)
	case k == program.ExactBias:
		return number.Holding(largest, f.Frac)
	case k == program.ExactRefractory:
		return number.Unsigned(max(1, ints.BitsFor(int(math.Round(largest)))), 0)
	}
	return f
}

// stray changes the constants of one neuron, and returns its noise. It makes the same
// draws whichever figures are 0. A time constant changes with the capacitance held.
func stray(s spec.Mismatch, c []float64, random rng.Stream) (noise float64) {
	factor := func(deviation float64) float64 { return NewSpread(deviation).Draw(&random) }
	gap := c[program.ExactThreshold]
	if gap <= 0 {
		gap -= c[program.ExactReset]
	}
	shift := func(deviation float64) float64 { return float64(deviation * gap * random.Normal()) }

	leak := rateOf(c[program.DecayV])
	newLeak := leak / factor(s.TauM)
	c[program.DecayV] = exact.Exp(-newLeak)
	for _, input := range []struct {
		decay, gain int
		tau, spread float64
	}{{program.DecayEx, program.GainEx, s.TauSynEx, s.GainEx}, {program.DecayIn, program.GainIn, s.TauSynIn, s.GainIn}} {
		rate := rateOf(c[input.decay])
		newRate := rate / factor(input.tau)
		c[input.decay] = exact.Exp(-newRate)
		c[input.gain] *= factor(input.spread) * response(newLeak, newRate) / response(leak, rate)
	}
	c[program.ExactBias] = float64(c[program.ExactBias]*(response(newLeak, 0)/response(leak, 0))) - float64(shift(s.Rest)*exact.Expm1(-newLeak))
	c[program.ExactThreshold] += shift(s.Threshold)
	c[program.ExactReset] += shift(s.Reset)
	c[program.ExactRefractory] *= factor(s.Refractory)
	return noiseOf(s.Noise, gap, newLeak)
}

// rateOf returns the step over the time constant that gives a decay factor.
func rateOf(decay float64) float64 {
	const fastest = 1e-100 // stands in for a factor of 0
	return -exact.Log(max(fastest, min(decay, 1)))
}

// response returns the voltage that a current builds up within a step, in units
// of step over capacitance, when the two decay at the given rates.
func response(a, b float64) float64 {
	slow, faster := min(a, b), math.Abs(a-b)
	if faster == 0 {
		return exact.Exp(-slow)
	}
	return exact.Exp(-slow) * -exact.Expm1(-faster) / faster
}
