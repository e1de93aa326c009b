package explore

import (
	"cmp"
	"errors"
	"strings"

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

	// Fits and Sound are those of [validate.RunResult], and false for a design that
	// could not run.
	Fits  bool `json:"fits"`
	Sound bool `json:"sound"`
	// Needs holds the settings of the run's [validate.RunResult.TimingCure], with
	// commas between them. It is empty if every spike was served in time.
	Needs string `json:"needs,omitempty"`
	// Change is the largest that is shown to be real, or else the one whose interval
	// reaches furthest. It is zero if none was measured.
	Change validate.Change `json:"change,omitzero"`
	// ScoresFail says that a design which is within the study's WithinPercent would
	// fail without one, as it does if only correlations change.
	ScoresFail bool `json:"scores_fail,omitempty"`

	// Error is the worst score as a share of its limit, or the share of spikes
	// without a match if Measure is "spikes". In a study with a WithinPercent it is
	// the furthest reach of an interval as a share of that. Measure is empty if
	// there is none of these.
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

// A run is what is stored of a comparison. Its Outcome is by the scores, and the
// rest lets a study judge it by any limit on the changes without running it again.
type run struct {
	Outcome
	Changes validate.Changes `json:"changes,omitempty"`
	Misfit  string           `json:"misfit,omitempty"` // of a design that ran on clipped values
}

// runOf sums up what a comparison returned. Not fitting is an outcome; any other
// error is returned.
func runOf(design *hw.Chip, seed uint64, r *validate.Result, err error) (run, error) {
	if errors.As(err, new(*hw.FitError)) {
		return run{Outcome: Outcome{Seed: seed, Verdict: DoesNotFit, Reason: err.Error()}}, nil
	}
	if err != nil {
		return run{}, err
	}
	chip, memory := r.Chip, r.Chip.Memory
	o := run{Changes: r.Changes, Outcome: Outcome{
		Seed: seed, Verdict: r.Verdict, Reason: r.Reason, Remedy: r.Remedy, Fits: chip.Fits(), Sound: chip.Sound(),
		BitsTotal: memory.Bits[hw.TotalBits], BitsWeights: memory.Bits[hw.WeightBits], BitsPerSynapse: memory.BitsPerSynapse,
		Cores: chip.Cores, CyclesMean: chip.Cycles.Mean, CyclesMax: chip.Cycles.Max, CyclesBudget: chip.Cycles.Budget,
		Counters: chip.Counters,
	}}
	if !o.Fits {
		o.Misfit = chip.Misfits[0].Error()
	}
	if cure := chip.TimingCure(design); cure != nil {
		o.Needs = strings.Join(cure.Settings, ",")
	}
	if m := r.Match; m != nil {
		o.Measure, o.Error = BySpikes, m.Unmatched()
	} else if s := r.Worst(); s != nil {
		o.Population, o.Measure, o.Error, o.KS, o.Limit = s.Population, string(s.Measure), s.Ratio(), s.KS, s.Limit
	}
	return o, nil
}

// outcome judges a run by the study's rule. A design that could not be exported
// never passes.
func (s *Study) outcome(r run) Outcome {
	o := r.Outcome
	o.Change = *cmp.Or(r.Changes.Largest(), r.Changes.Furthest(), new(validate.Change))
	if limit := s.Options.WithinPercent; limit > 0 && o.Ran() {
		j := r.Changes.Within(limit, s.Network.Duration)
		o.ScoresFail = j.Verdict == validate.Pass && o.Verdict == validate.Fail
		o.Verdict, o.Reason, o.Remedy = j.Verdict, j.Reason, j.Remedy
		o.Population, o.Measure, o.Error, o.KS, o.Limit = "", "", 0, 0, 0
		if c := r.Changes.Furthest(); c != nil && c.High.Finite() {
			o.Population, o.Measure, o.Error = c.Population, string(c.Measure), c.Reach()/limit
		}
	}
	if o.Verdict == validate.Pass && r.Misfit != "" {
		return Outcome{Seed: o.Seed, Verdict: DoesNotFit, Reason: "it passes with clipped values, but " + r.Misfit}
	}
	return o
}
