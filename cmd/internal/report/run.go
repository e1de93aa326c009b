package report

import (
	"fmt"
	"time"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A Run is the result of one simulation. Its JSON form is run.json.
type Run struct {
	Subject
	*validate.RunResult
	*Fitness // nil on the golden model
}

// A Fitness is what the JSON of a run on a chip says of the design.
type Fitness struct {
	Fits    bool           `json:"fits"`
	Sound   bool           `json:"sound"`
	Misfits []hw.FitError  `json:"misfits,omitempty"`
	Cure    *validate.Cure `json:"timing_cure,omitempty"`
	Memory  *hw.Budget     `json:"memory"`
}

// NewFitness describes the run of a chip.
func NewFitness(run *validate.RunResult, timing *validate.Cure) *Fitness {
	return &Fitness{run.Fits(), run.Sound(), run.Misfits, timing, run.Memory}
}

// Print writes the summary.
func (r *Run) Print(t Terminal) {
	t.say(r.title(), fmt.Sprintf("%s, %s; seed %d; %s.", prose.Plural(r.Neurons, "neuron"), prose.Plural(r.Synapses, "synapse"), r.Seed, r.times()))
	if r.Fitness != nil && !r.Fitness.Sound {
		t.Fact("Fault", "It "+Faults(r.Fitness.Fits, r.Counters)+". "+describeCure(r.Cure))
	}
	table := Table{Header: []string{"population", "neurons", "spikes", "rate (Hz)"}, Align: "l"}
	for _, p := range r.Populations {
		table.Add(p.Name, prose.Count(p.Neurons), prose.Count(p.Spikes), fmt.Sprintf("%.2f", p.RateHz))
	}
	t.table(table)
	if r.Chip != nil {
		t.Fact("Design", r.design(r.Formats))
		chipRun{r.RunResult}.print(t)
	}
	seconds := func(s float64) string { return prose.WallTime(time.Duration(s * float64(time.Second))) }
	t.Fact("Speed", fmt.Sprintf("%s to build and %s to simulate: %s s for a model second",
		seconds(r.BuildSeconds), seconds(r.SimulateSeconds), prose.Number(r.SimulateSeconds/r.ModelSeconds)))
}
