package explore

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/internal/outdir"
)

// A column of sweep.csv is empty for designs that it does not apply to.
type column struct {
	name    string
	applies func(Outcome) bool // nil for all
	value   func(Design) any
}

var columns = []column{
	{"verdict", nil, func(d Design) any { return d.Verdict }},
	{"bits_total", Outcome.Ran, func(d Design) any { return d.BitsTotal }},
	{"bits_weights", Outcome.Ran, func(d Design) any { return d.BitsWeights }},
	{"bits_per_synapse", Outcome.Ran, func(d Design) any { return d.BitsPerSynapse }},
	{"error", Outcome.Scored, func(d Design) any { return d.Error }},
	{"worst_population", Outcome.Scored, func(d Design) any { return d.Population }},
	{"worst_measure", Outcome.Scored, func(d Design) any { return d.Measure }},
	{"worst_ks", hasLimit, func(d Design) any { return d.KS }},
	{"worst_limit", hasLimit, func(d Design) any { return d.Limit }},
	{"pareto", nil, func(d Design) any { return d.Pareto }},
	{"cores", Outcome.Ran, func(d Design) any { return d.Cores }},
	{"cycles_mean", Outcome.Ran, func(d Design) any { return d.CyclesMean }},
	{"cycles_max", Outcome.Ran, func(d Design) any { return d.CyclesMax }},
	{"cycles_budget", Outcome.Ran, func(d Design) any { return d.CyclesBudget }},
	{"dropped_spikes", Outcome.Ran, func(d Design) any { return d.Counters.DroppedSpikes }},
	{"late_spikes", Outcome.Ran, func(d Design) any { return d.Counters.LateSpikes }},
	{"overruns", Outcome.Ran, func(d Design) any { return d.Counters.Overruns }},
	{"saturations", Outcome.Ran, func(d Design) any { return d.Counters.Saturations }},
	{"lost_synapses", Outcome.Ran, func(d Design) any { return d.Counters.LostSynapses }},
	{"zeroed_weights", Outcome.Ran, func(d Design) any { return d.Counters.ZeroedWeights }},
	{"clipped_weights", Outcome.Ran, func(d Design) any { return d.Counters.ClippedWeights }},
	{"clipped_delays", Outcome.Ran, func(d Design) any { return d.Counters.ClippedDelays }},
	{"reason", nil, func(d Design) any { return d.Reason }},
	{"sound", nil, func(d Design) any { return d.Sound }},
	{"fits", nil, func(d Design) any { return d.Fits }},
	{"change_population", hasChange, func(d Design) any { return d.Change.Population }},
	{"change_measure", hasChange, func(d Design) any { return d.Change.Measure }},
	{"change_percent", hasChange, func(d Design) any { return float64(d.Change.Percent) }},
	{"change_low", hasChange, func(d Design) any { return float64(d.Change.Low) }},
	{"change_high", hasChange, func(d Design) any { return float64(d.Change.High) }},
	{"change_real", hasChange, func(d Design) any { return d.Change.Real }},
	{"rejected", nil, func(d Design) any { return d.Rejected }},
}

func hasLimit(o Outcome) bool { return o.Limit > 0 }

func hasChange(o Outcome) bool { return o.Change.Measured() }

func (c column) cell(d Design) string {
	if c.applies != nil && !c.applies(d.Outcome) {
		return ""
	}
	if x, ok := c.value(d).(float64); ok {
		return strconv.FormatFloat(x, 'g', 6, 64)
	}
	return fmt.Sprint(c.value(d))
}

// WriteCSV writes one row for each design: a column for each axis, then the
// outcome. The same study always gives the same bytes.
func (r *Result) WriteCSV(w io.Writer) error {
	var header []string
	for _, axis := range r.Axes {
		header = append(header, axis.Key)
	}
	for _, c := range columns {
		header = append(header, c.name)
	}
	lines := []string{outdir.Row(header...)}
	for _, d := range r.Designs {
		row := slices.Clone(d.Values)
		for _, c := range columns {
			row = append(row, c.cell(d))
		}
		lines = append(lines, outdir.Row(row...))
	}
	_, err := io.WriteString(w, strings.Join(lines, ""))
	return err
}
