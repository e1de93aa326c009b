package hw

import (
	"cmp"
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/keys"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/hw/internal/number"
	"github.com/spikefit/spikefit/hw/internal/shape"
	"github.com/spikefit/spikefit/internal/exact"
	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/rng"
)

func validateMismatch(s MismatchSpec, state StateSpec) error {
	share := func(key string, value float64) error { return keys.Within("mismatch."+key, value, 0, 2) }
	return cmp.Or(
		share("tau_m", s.TauM), share("tau_syn_ex", s.TauSynEx), share("tau_syn_in", s.TauSynIn), share("t_ref", s.Refractory),
		share("e_l", s.Rest), share("v_th", s.Threshold), share("v_reset", s.Reset),
		share("gain_ex", s.GainEx), share("gain_in", s.GainIn), share("weight", s.Weight), share("noise", s.Noise),
		keys.Require(!ofNeurons(s) || state.Scheme == ExactScheme, "state.scheme",
			"neurons with mismatch or noise need the exact scheme; use that, or leave all but mismatch.weight at 0"),
	)
}

// ofNeurons reports whether the neurons stray.
func ofNeurons(s MismatchSpec) bool { return s != MismatchSpec{Weight: s.Weight} }

// A spread draws positive factors with a mean of 1. They are lognormal, so that
// no cut at zero shifts the mean.
type spread float64 // the deviation of a factor's logarithm

func newSpread(deviation float64) spread {
	return spread(math.Sqrt(exact.Log1p(deviation * deviation)))
}

func (s spread) draw(random *rng.Stream) float64 {
	return exact.Exp(float64(s) * (random.Normal() - float64(s/2)))
}

// Params returns the parameters that a neuron core works with: its params
// memory, or on a chip with mismatch a copy in which each neuron has strayed.
// The copy has the further field noise, the deviation in mV of what is added to
// the voltage before each step. The Image's seed fixes the draws.
func (img *Image) Params(core *Core) *Memory {
	loaded, spec := core.Memory("params"), img.Chip.Mismatch
	if !ofNeurons(spec) {
		return loaded
	}
	first := img.Populations[core.Population].First + core.First
	neurons, largest := make([]map[string]float64, core.Neurons), map[string]float64{}
	for i := range neurons {
		neurons[i] = map[string]float64{}
		for _, f := range loaded.Fields {
			neurons[i][f.Name] = loaded.Value(i%loaded.Depth, f)
		}
		stray(spec, neurons[i], rng.New(rng.Key(img.Seed, rng.Mismatch, mapping.OfNeuron, uint64(first+i))))
		for name, value := range neurons[i] {
			largest[name] = max(largest[name], math.Abs(value))
		}
	}
	largest["gain_ex"] = max(largest["gain_ex"], largest["gain_in"])
	largest["gain_in"] = largest["gain_ex"]

	var fields []Field
	for _, f := range loaded.Fields {
		fields = append(fields, strayField(f, largest[f.Name]))
	}
	m := shape.Memory(loaded.Name, loaded.Kind, core.Neurons, append(fields, quantity("noise", fixedpoint.Format{Kind: fixedpoint.Float64}, "mV"))...)
	for i, values := range neurons {
		for _, f := range m.Fields {
			if f.Format != nil {
				bits, _ := f.Format.Encode(values[f.Name], number.Nearest, 0)
				m.Set(i, f, bits)
			}
		}
	}
	return m
}

// strayField returns a field of the params memory with room for values up to
// largest. Potentials keep their format, and saturate at its ends.
func strayField(f Field, largest float64) Field {
	if f.Format == nil || f.Format.IsFloat() {
		return f
	}
	switch f.Name {
	case "gain_ex", "gain_in":
		return quantity(f.Name, fixedpoint.Fit(f.Width, false, largest), f.Unit)
	case "bias":
		return quantity(f.Name, holding(largest, f.Format.Frac), f.Unit)
	case "refractory":
		return quantity(f.Name, number.Unsigned(max(1, ints.BitsFor(int(math.Round(largest)))), 0), f.Unit)
	}
	return f
}

// stray changes the parameters of one neuron. It makes the same draws whichever
// figures are 0. A time constant changes with the capacitance held.
func stray(s MismatchSpec, p map[string]float64, random rng.Stream) {
	factor := func(deviation float64) float64 { return newSpread(deviation).draw(&random) }
	gap := p["threshold"]
	if gap <= 0 {
		gap = p["threshold"] - p["reset"]
	}
	shift := func(deviation float64) float64 { return float64(deviation * gap * random.Normal()) }

	leak := rateOf(p["decay_v"])
	newLeak := leak / factor(s.TauM)
	p["decay_v"] = exact.Exp(-newLeak)
	for _, input := range []struct {
		decay, gain string
		tau, spread float64
	}{{"decay_ex", "gain_ex", s.TauSynEx, s.GainEx}, {"decay_in", "gain_in", s.TauSynIn, s.GainIn}} {
		rate := rateOf(p[input.decay])
		newRate := rate / factor(input.tau)
		p[input.decay] = exact.Exp(-newRate)
		p[input.gain] *= factor(input.spread) * response(newLeak, newRate) / response(leak, rate)
	}
	p["bias"] = float64(p["bias"]*(response(newLeak, 0)/response(leak, 0))) - float64(shift(s.Rest)*exact.Expm1(-newLeak))
	p["threshold"] += shift(s.Threshold)
	p["reset"] += shift(s.Reset)
	p["refractory"] *= factor(s.Refractory)
	p["noise"] = s.Noise * math.Abs(gap) * math.Sqrt(exact.Expm1(2*min(newLeak, fastestNoisyLeak)))
}

// fastestNoisyLeak bounds the noise of a membrane that forgets within one step.
const fastestNoisyLeak = 2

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

// strayRows gives each synapse of a core its own strength.
type strayRows struct {
	Rows
	seed, core uint64
	spread     spread
	whole      bool // slots are fixed-point
}

func (r *strayRows) Row(dst []Synapse, group, index int) ([]Synapse, error) {
	first := len(dst)
	dst, err := r.Rows.Row(dst, group, index)
	random := rng.New(rng.Key(r.seed, rng.Mismatch, mapping.OfSynapses, r.core, uint64(group), uint64(index)))
	for i := first; i < len(dst); i++ {
		if dst[i].Weight *= r.spread.draw(&random); r.whole {
			dst[i].Weight = math.Round(dst[i].Weight)
		}
	}
	return dst, err
}
