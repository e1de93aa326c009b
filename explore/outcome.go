package explore

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/validate"
)

// The verdicts on designs that could not run.
const (
	DoesNotFit validate.Verdict = "does-not-fit"
	Invalid    validate.Verdict = "invalid" // the design's values contradict each other
)

// An Outcome sums up one comparison. It holds no wall time, so it is the same
// wherever it was computed.
type Outcome struct {
	Seed    uint64           `json:"seed"`
	Verdict validate.Verdict `json:"verdict"`
	Reason  string           `json:"reason"`
	Remedy  string           `json:"remedy,omitempty"`

	// Error is the worst score as a share of its limit, or the share of spikes
	// without a match if Measure is "spikes". Measure is empty if there is neither.
	Error      float64 `json:"error"`
	Population string  `json:"population,omitempty"`
	Measure    string  `json:"measure,omitempty"`
	KS         float64 `json:"ks"`
	Limit      float64 `json:"limit"`

	BitsTotal      int64   `json:"bits_total"` // 0 if the design could not run
	BitsWeights    int64   `json:"bits_weights"`
	BitsPerSynapse float64 `json:"bits_per_synapse"`
	Cores          int     `json:"cores"`

	CyclesMean   float64           `json:"cycles_mean"`
	CyclesMax    int64             `json:"cycles_max"`
	CyclesBudget int64             `json:"cycles_budget"`
	Counters     emulator.Counters `json:"counters"`
}

// BySpikes is the Measure of an outcome that was decided spike by spike.
const BySpikes = "spikes"

// Ran reports whether the design was simulated.
func (o Outcome) Ran() bool { return o.Verdict != DoesNotFit && o.Verdict != Invalid }

// Scored reports whether Error means anything.
func (o Outcome) Scored() bool { return o.Measure != "" }

// outcomeOf sums up what a comparison returned. Not fitting is an outcome; any
// other error is returned.
func outcomeOf(seed uint64, r *validate.Result, memory *hw.Budget, err error) (Outcome, error) {
	if errors.As(err, new(*hw.FitError)) {
		return Outcome{Seed: seed, Verdict: DoesNotFit, Reason: err.Error()}, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	run := r.Chip
	o := Outcome{
		Seed: seed, Verdict: r.Verdict, Reason: r.Reason, Remedy: r.Remedy,
		BitsTotal: memory.Bits[hw.TotalBits], BitsWeights: memory.Bits[hw.WeightBits], BitsPerSynapse: memory.BitsPerSynapse,
		Cores: run.Cores, CyclesMean: run.Cycles.Mean, CyclesMax: run.Cycles.Max, CyclesBudget: run.Cycles.Budget,
		Counters: run.Counters,
	}
	if m := r.Match; m != nil {
		lone := m.Missing + m.Extra
		o.Measure, o.Error = BySpikes, float64(lone)/float64(max(lone+2*m.Matched, 1))
	} else if s := r.Worst(); s != nil {
		o.Population, o.Measure, o.Error, o.KS, o.Limit = s.Population, string(s.Measure), s.Ratio(), s.KS, s.Limit
	}
	return o, nil
}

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
}

func hasLimit(o Outcome) bool { return o.Limit > 0 }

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
