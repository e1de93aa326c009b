package neurons

import (
	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/internal/mapping"
	"github.com/spikefit/spikefit/internal/rng"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/schedule"
)

// schedule builds the circuit of each population that is not of the standard
// kind, and notes where its schedule takes longer than cycles.neuron.
func (p *Plan) schedule(job *mapping.Job, layouts map[*kind]*layout, values []*program.Values) error {
	type key struct {
		kind     *kind
		fraction [2]int
	}
	chip, schedules := job.Chip, map[key]*schedule.Schedule{}
	timed := chip.Core.Multipliers > 0 && chip.Cycles.Neuron > 0
	for pop, k := range p.of {
		if k == nil || k.standard || layouts[k].IsFloat() && !timed {
			continue
		}
		population := &job.Img.Populations[pop]
		at := key{k, population.WeightFraction}
		if schedules[at] == nil {
			l := layouts[k].inFixedPoint(values[pop])
			c, err := l.Lower(l.Program, l.state, l.params, at.fraction)
			if err != nil && !layouts[k].IsFloat() {
				return err
			} else if err != nil || !timed {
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

// inFixedPoint returns l, or if that is in floating point, the layout whose time it
// is taken to need: that of the same lines in 32-bit words.
func (l *layout) inFixedPoint(values *program.Values) *layout {
	if !l.IsFloat() {
		return l
	}
	a, word := l.Arithmetic, fixedpoint.Format{Signed: true, Int: 16, Frac: 15}
	a.Voltage, a.Current, a.RingBits = word, word, 24
	return newLayout(l.Program, a, "", values)
}
