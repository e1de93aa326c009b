package neurons

import (
	"slices"

	"github.com/spikefit/spikefit/hw/internal/inflow"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/internal/sim/tape"
)

// A Decay says how fast a state variable fades.
type Decay struct {
	Name, Unit string
	Size       float64 // of the unit in which the chip stores it, in Unit
	Share      float64 // of a small excess that it loses in a step; 0 if it does not fade
}

// SlowestDecay returns the variable that fades most slowly, among those that are
// like a voltage or like a current. It is measured on the lines themselves, at the
// initial state of each population's first neurons. The Name is empty if there is none.
func (p *Plan) SlowestDecay(like string) (slowest Decay) {
	for pop, k := range p.of {
		if k == nil {
			continue
		}
		population := &p.net.Populations[pop]
		values, neurons := k.program.Values(append(p.parameters[pop], inflow.InitialVoltages(population)[0])), min(population.Size, tape.Block)
		for i, v := range k.program.State {
			if v.Like != like {
				continue
			}
			d := Decay{Name: v.Name, Unit: v.Unit, Size: 1, Share: leastShare(k.program, values.Part(0, neurons), neurons, i)}
			if k.program.ChipUnit && v.Unit == "pA" {
				d.Size = p.state.Picoamperes()
			}
			if slowest.Name == "" || d.Share > 0 && (slowest.Share == 0 || d.Share < slowest.Share) {
				slowest = d
			}
		}
	}
	return slowest
}

// leastShare nudges a variable in some neurons, and returns the least share of the
// nudge that one of them loses in a step, or 0 if none loses any.
func leastShare(p *program.Program, values *program.Values, neurons, variable int) (least float64) {
	const nudge, noise = 1e-3, 1e-8
	step := func(nudge float64) []float64 {
		lanes := program.Lanes{Constants: values.Constants, Input: [2][]float64{{0}, {0}}}
		for _, column := range values.Initial {
			lanes.State = append(lanes.State, slices.Repeat(column, neurons/len(column)))
		}
		for i := range neurons {
			lanes.State[variable][i] += nudge
		}
		program.NewMachine(p, nil).Step(&lanes)
		return lanes.State[variable]
	}
	calm, nudged := step(0), step(nudge)
	for i := range neurons {
		if share := 1 - (nudged[i]-calm[i])/nudge; share > noise && (least == 0 || share < least) {
			least = share
		}
	}
	return least
}
