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
	Memory *hw.Budget `json:"memory,omitempty"` // nil on the golden model
}

// Print writes the summary.
func (r *Run) Print(t Terminal) {
	t.say(r.title(), fmt.Sprintf("%s, %s; seed %d; %s.", prose.Plural(r.Neurons, "neuron"), prose.Plural(r.Synapses, "synapse"), r.Seed, r.times()))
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
