package neurons

import (
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// schedule builds the circuit of each population that is not of the standard
// kind, and notes where its schedule takes longer than cycles.neuron. Without a
// schedule that key stands, with a warning, since it is the default neuron's cost.
func (p *Plan) schedule(job *mapping.Job, layouts map[*kind]*layout) error {
	type key struct {
		kind     *kind
		fraction [2]int
	}
	chip, schedules := job.Chip, map[key]*schedule.Schedule{}
	timed := chip.Core.Multipliers > 0 && chip.Cycles.Neuron > 0
	for pop, k := range p.of {
		if k == nil || k.standard {
			continue
		}
		if !timed && chip.Cycles.Neuron > 0 {
			job.Warn("%s neurons are taken to cost the %d cycles of cycles.neuron, whatever their lines; "+
				"see that this holds for them, or set core.multipliers to count their schedule", k.model.Name(), chip.Cycles.Neuron)
		}
		if !timed && layouts[k].IsFloat() {
			continue
		}
		population := &job.Img.Populations[pop]
		at := key{k, population.WeightFraction}
		if schedules[at] == nil {
			c, err := p.circuit(k, layouts[k], pop, at.fraction)
			switch {
			case err != nil && layouts[k].IsFloat():
				job.Warn("%s neurons are taken to cost the %d cycles of cycles.neuron, which may be too few, "+
					"since their lines cannot be scheduled in s16.15: %v", k.model.Name(), chip.Cycles.Neuron, err)
				continue
			case err != nil:
				return err
			case !timed:
				continue
			}
			schedules[at] = schedule.New(c, chip.Core.Multipliers)
		}
		least, drive := schedules[at].Least(), p.net.Populations[pop].Poisson
		if thresholds := len(rng.PoissonTable(p.net.PoissonMean(drive))); drive.Weight != 0 && !chip.Core.PoissonCore {
			least = max(least, schedules[at].LeastWithPoisson(thresholds)-chip.Cycles.Poisson)
		}
		if least > chip.Cycles.Neuron {
			population.NeuronCycles = least
		}
	}
	return nil
}

// circuit returns that of a population. For one in floating point it is the circuit
// whose time that is taken to need: the same lines in 32-bit words.
func (p *Plan) circuit(k *kind, l *layout, pop int, weightFraction [2]int) (*circuit.Circuit, error) {
	if l.IsFloat() {
		a, state, word := l.Arithmetic, p.state, fixedpoint.Format{Signed: true, Int: 16, Frac: 15}
		a.Voltage, a.Current, a.RingBits, state.Voltage.Format, state.Current.Format = word, word, 24, word, word
		code, err := programOf(k.model, state, p.net.Step, false)
		if err != nil {
			return nil, err
		}
		code = code.Specialize(k.switches)
		l = newLayout(code, a, "", code.Values(append(p.parameters[pop], []float64{0})))
	}
	return l.Lower(l.Program, l.state, l.params, weightFraction)
}
