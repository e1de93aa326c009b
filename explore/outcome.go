package explore

import (
	"errors"
	"fmt"

	"github.com/spikefit/spikefit/emulator"
	"github.com/spikefit/spikefit/hw"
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
// other error is returned. A design that could not be exported never passes.
func outcomeOf(seed uint64, r *validate.Result, err error) (Outcome, error) {
	if errors.As(err, new(*hw.FitError)) {
		return Outcome{Seed: seed, Verdict: DoesNotFit, Reason: err.Error()}, nil
	}
	if err != nil {
		return Outcome{}, err
	}
	run, memory := r.Chip, r.Chip.Memory
	if r.Verdict == validate.Pass && len(run.Misfits) > 0 {
		return Outcome{Seed: seed, Verdict: DoesNotFit, Reason: fmt.Sprint("it passes with clipped values, but ", &run.Misfits[0])}, nil
	}
	o := Outcome{
		Seed: seed, Verdict: r.Verdict, Reason: r.Reason, Remedy: r.Remedy,
		BitsTotal: memory.Bits[hw.TotalBits], BitsWeights: memory.Bits[hw.WeightBits], BitsPerSynapse: memory.BitsPerSynapse,
		Cores: run.Cores, CyclesMean: run.Cycles.Mean, CyclesMax: run.Cycles.Max, CyclesBudget: run.Cycles.Budget,
		Counters: run.Counters,
	}
	if m := r.Match; m != nil {
		o.Measure, o.Error = BySpikes, m.Unmatched()
	} else if s := r.Worst(); s != nil {
		o.Population, o.Measure, o.Error, o.KS, o.Limit = s.Population, string(s.Measure), s.Ratio(), s.KS, s.Limit
	}
	return o, nil
}
