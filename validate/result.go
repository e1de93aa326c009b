package validate

// A Verdict is the outcome of a comparison, or of one of its scores.
type Verdict string

// The verdicts.
const (
	Pass         Verdict = "pass"
	Fail         Verdict = "fail"
	Inconclusive Verdict = "inconclusive" // too little data to say
)

// A Measure is a statistic whose distribution over a population is compared.
type Measure string

// The measures.
const (
	FR Measure = "fr" // firing rate of each neuron, in Hz
	CV Measure = "cv" // coefficient of variation of each neuron's interspike intervals
	CC Measure = "cc" // correlation of two neurons' spike counts in 2 ms bins
)

// A Result is the comparison of a candidate, which is a chip or a recording,
// with the golden model.
type Result struct {
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason"`           // why, in one sentence
	Remedy  string  `json:"remedy,omitempty"` // what would settle an inconclusive comparison
	// Summary says in plain words what has changed, or how much may have.
	Summary string `json:"summary"`
	// WithinPercent is that of the Options, if the verdict rests on it.
	WithinPercent float64 `json:"within_percent,omitempty"`
	// Sensitivity says in one sentence how large a change would have been caught.
	Sensitivity string `json:"sensitivity,omitempty"`

	Seed        uint64  `json:"seed"`
	Seeds       int     `json:"seeds"` // golden runs in the baseline, counted from Seed
	DurationMs  float64 `json:"duration_ms"`
	TransientMs float64 `json:"transient_ms"`

	Populations []Population `json:"populations"` // without the spike sources
	Changes     Changes      `json:"changes"`
	// Scores holds FR, CV and CC for each population in turn. With a Match they
	// only describe: each has the Result's verdict and no limit.
	Scores []Score `json:"scores"`
	// Match is the spike-by-spike comparison that decides when nothing in the
	// network is random, and nil otherwise.
	Match *Match `json:"match,omitempty"`

	// Chip is the chip's run, with its counters and cycles; nil for a recording.
	Chip *RunResult `json:"chip_run,omitempty"`
	// Identical says that every observed spike equals the golden run's.
	Identical bool `json:"identical"`
	// GoldenReused counts the golden runs that came from the store.
	GoldenReused int `json:"golden_reused"`
	// Warnings are about the comparison. The chip's own are in Chip.
	Warnings []string `json:"warnings,omitempty"`
}

// Worst returns the score that is largest for its limit: of those that fail, else
// of those that pass, else of all. It is nil if no score has a limit.
func (r *Result) Worst() *Score {
	var worst *Score
	for i := range r.Scores {
		if s := &r.Scores[i]; s.Limit > 0 && (worst == nil || s.worseThan(worst)) {
			worst = s
		}
	}
	return worst
}

// A Population is the activity of one population in both runs.
type Population struct {
	Name         string  `json:"name"`
	Neurons      int     `json:"neurons"` // those compared; a recording may have only some
	GoldenRateHz float64 `json:"golden_rate_hz"`
	RateHz       float64 `json:"rate_hz"` // the candidate's
	GoldenRaster Raster  `json:"-"`
	Raster       Raster  `json:"-"` // the candidate's
}

// A Raster holds the spikes of some neurons at the start of the observed time.
type Raster struct {
	Rows         int     // neurons shown, evenly spread over the population
	FromMs, ToMs float64 // the time shown, counted from the start of the transient
	Row          []int   // for each spike
	TimeMs       []float64
}

// A Score compares the distribution of one measure in one population.
type Score struct {
	Population string  `json:"population"`
	Measure    Measure `json:"measure"`
	Verdict    Verdict `json:"verdict"`
	Note       string  `json:"note,omitempty"` // what KS and Limit alone do not tell
	Distances          // at the full observed time

	GoldenMean float64 `json:"golden_mean"` // of the measure; 0 without values
	Mean       float64 `json:"mean"`        // the candidate's

	// Detectable is a distance between the true distributions that would be
	// caught in most runs; 1 means that none would.
	Detectable float64 `json:"detectable_ks"`
	// DetectablePercent is how far every neuron's FR or CV would have to rise, or
	// fall by the same factor, to reach Detectable. It is 0 for CC, and when no
	// such fall would do.
	DetectablePercent float64 `json:"detectable_percent,omitempty"`

	Convergence []Distances `json:"convergence,omitempty"` // by rising observed time, the full one last
	Histogram   Histogram   `json:"histogram"`
}

// Ratio returns the distance as a share of its limit, or 0 without a limit.
func (s *Score) Ratio() float64 {
	if s.Limit == 0 {
		return 0
	}
	return s.KS / s.Limit
}

func (s *Score) worseThan(t *Score) bool {
	if s.Verdict != t.Verdict {
		return s.Verdict == Fail || t.Verdict == Inconclusive
	}
	return s.Ratio() > t.Ratio()
}

// Distances are Kolmogorov-Smirnov distances from the golden run of the first
// seed, at one observed time. Each is from 0 to 1, and is 0 where a run gave no
// values.
type Distances struct {
	ObservedMs float64 `json:"observed_ms"`
	KS         float64 `json:"ks"`        // of the candidate
	Limit      float64 `json:"limit"`     // the largest KS that passes; 0 if there is none
	SeedMean   float64 `json:"seed_mean"` // mean over the pairs of golden seeds
	SeedStd    float64 `json:"seed_std"`  // their standard deviation

	// ShapeKS is KS once the two runs' means are aligned. If both are above
	// ShapeLimit, and that is the tighter limit, it becomes the Limit.
	ShapeKS    float64 `json:"shape_ks"`
	ShapeLimit float64 `json:"shape_limit"`

	Surrogate float64 `json:"surrogate_ks"` // of the golden spikes at shuffled times
	// Uninformative marks a CV or CC that says nothing beyond the rates at this
	// observed time: the shuffled spikes would pass too.
	Uninformative bool `json:"uninformative"`
}

// A Histogram holds probability densities on common bins, whose width follows
// from the golden values by the Freedman-Diaconis rule. Far outliers are left
// off. A run without values has no densities.
type Histogram struct {
	Start     float64   `json:"start"` // left edge of the first bin
	Width     float64   `json:"width"`
	Golden    []float64 `json:"golden"`
	Candidate []float64 `json:"candidate"`
	Surrogate []float64 `json:"surrogate,omitempty"` // not for FR, which shuffling keeps
}

// A Match compares two runs spike by spike. Two spikes match when they are from
// the same neuron and at most ToleranceMs apart.
type Match struct {
	ToleranceMs float64 `json:"tolerance_ms"`
	Matched     int64   `json:"matched"`
	Missing     int64   `json:"missing"` // golden spikes without a match
	Extra       int64   `json:"extra"`   // the candidate's spikes without a match
	MaxShiftMs  float64 `json:"max_shift_ms"`

	// Pattern describes a rule in the spikes that differ, such as an offset or a
	// refractory time that is a step off, and is empty if none was found.
	Pattern string `json:"pattern,omitempty"`

	// FirstSpike is the first spike without a match, if any.
	FirstSpike *Difference `json:"first_spike,omitempty"`
	// FirstState is where a chip's voltage or current first leaves its
	// tolerance, if it does. It points to the cause, and does not decide.
	FirstState  *Difference `json:"first_state,omitempty"`
	ToleranceMV float64     `json:"tolerance_mv,omitempty"`
	TolerancePA float64     `json:"tolerance_pa,omitempty"`
}

// A Difference is one variable of one neuron that differs at one step.
type Difference struct {
	Step       int64   `json:"step"`
	TimeMs     float64 `json:"time_ms"`
	Population string  `json:"population"`
	Neuron     int     `json:"neuron"`
	// Variable is "voltage" in mV, a synaptic current in pA, or "spike", which
	// is 1 in the run that fired and 0 in the other.
	Variable  string  `json:"variable"`
	Golden    float64 `json:"golden"`
	Candidate float64 `json:"candidate"`
}

// A Cause is the effect of one departure from the golden model, taken alone.
type Cause struct {
	Name    string  `json:"name"`
	Verdict Verdict `json:"verdict"`
	// Effect is the worst score as a share of its limit or, spike by spike, the
	// share of spikes without a match. With a WithinPercent it is the furthest reach
	// of an interval as a share of that.
	Effect float64 `json:"effect"`
	// Population and Measure name the worst score, and KS and Limit are its own.
	Population string  `json:"population,omitempty"`
	Measure    Measure `json:"measure,omitempty"`
	KS         float64 `json:"ks"`
	Limit      float64 `json:"limit"`
	// RateChangePercent is the largest change of a population's mean rate.
	RateChangePercent float64 `json:"rate_change_percent"`
	Identical         bool    `json:"identical"` // not one observed spike changed
	Reason            string  `json:"reason"`
	Summary           string  `json:"summary"` // that of its Result
}
