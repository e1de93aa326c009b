package explore

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

// A Study is a network and a grid of designs to try it on.
type Study struct {
	Network *network.Network // with the Duration and Transient of every run
	Chip    *hw.Chip         // that the designs depart from
	Axes    []Axis

	// Options configure each comparison, but Progress tells of the whole study.
	Options validate.Options
	// AllowLosses ranks designs that are not sound like those that are.
	AllowLosses bool
	// Dir is the folder that stores finished runs.
	Dir string
	// Slurm, if set, runs the work on a cluster.
	Slurm *Slurm

	// Starting, if set, is called once the input is known to be good and before
	// anything runs.
	Starting func(Workload)
}

// A Workload is what a study has to do.
type Workload struct {
	Designs int
	Stored  int // designs whose run is already stored
	Runs    int // designs to run; a search stops early if it can
	// Confirmations is the most runs that a search may add on fresh seeds.
	Confirmations int
	// Estimate is a rough guess at the time of all these runs and the golden
	// ones on this machine, from the network's size alone.
	Estimate time.Duration
}

// A Design is one point of a study's grid.
type Design struct {
	Values []string `json:"values"` // one for each axis
	Chip   *hw.Chip `json:"-"`      // nil if the design is Invalid
	Outcome
	// Pareto marks a sound design that no other sound one beats in memory or error
	// without being worse in the other. With AllowLosses all count as sound.
	Pareto bool `json:"pareto"`
	// Rejected marks a design of a search that passed, but not again on fresh seeds.
	Rejected bool `json:"rejected,omitempty"`
}

// A Base is the chip that the designs depart from. It is sized, and not run.
type Base struct {
	Values    []string `json:"values"` // one for each axis
	BitsTotal int64    `json:"bits_total"`
}

// A Result holds the designs that a study judged.
type Result struct {
	Axes []Axis `json:"axes"`
	Base *Base  `json:"base,omitempty"` // nil if the network does not fit it
	// WithinPercent and AllowLosses are the study's.
	WithinPercent float64 `json:"within_percent,omitempty"`
	AllowLosses   bool    `json:"allow_losses,omitempty"`
	// Designs are in the order of the grid, the last axis changing fastest.
	Designs []Design `json:"designs"`
	// Runs counts the comparisons that the result rests on, and Reused those of
	// them that were stored before.
	Runs   int `json:"runs"`
	Reused int `json:"reused"`
}

// Settings returns a design's values as "key=value".
func (r *Result) Settings(d Design) []string { return grid(r.Axes).settings(d.Values) }

// Smallest returns the passing design with the least memory, the first of
// several, or nil if none passed. Unless losses are allowed, one that is not sound
// is returned only if none is.
func (r *Result) Smallest() *Design {
	var best *Design
	for i := range r.Designs {
		switch d := &r.Designs[i]; {
		case d.Verdict != validate.Pass:
		case best == nil, r.ranks(*d) && !r.ranks(*best), r.ranks(*d) == r.ranks(*best) && d.BitsTotal < best.BitsTotal:
			best = d
		}
	}
	return best
}

// ranks reports whether a design competes with the sound ones.
func (r *Result) ranks(d Design) bool { return d.Sound || r.AllowLosses }

// Sweep judges every design. One that does not fit, or whose values contradict
// each other, has a verdict that says so.
func (s *Study) Sweep(ctx context.Context) (*Result, error) {
	l, err := s.open(0)
	if err != nil {
		return nil, err
	}
	all := make([]int, len(l.designs))
	for i := range all {
		all[i] = i
	}
	if err := l.judge(ctx, all); err != nil {
		return nil, err
	}
	return l.result(ctx, all)
}

// designs loads the chip of every design. A value that gives no valid design
// at all is a mistake, and is the error.
func (s *Study) designs() ([]Design, error) {
	g := grid(s.Axes)
	if err := g.check(); err != nil {
		return nil, err
	}
	designs := make([]Design, g.size())
	problems := make([]error, g.size())
	usable := map[string]bool{}
	for i := range designs {
		d := &designs[i]
		d.Values = g.values(i)
		settings := g.settings(d.Values)
		if d.Chip, problems[i] = s.Chip.With(settings...); problems[i] != nil {
			d.Outcome = Outcome{Seed: s.Options.Seed, Verdict: Invalid, Reason: problems[i].Error()}
			continue
		}
		for _, setting := range settings {
			usable[setting] = true
		}
	}
	for i, d := range designs {
		settings := g.settings(d.Values)
		if slices.ContainsFunc(settings, func(setting string) bool { return !usable[setting] }) {
			return nil, fmt.Errorf("the design %s: %w", strings.Join(settings, " "), problems[i])
		}
	}
	return designs, nil
}

// markPareto sets Pareto among the designs that rank and have an error to compare.
func (r *Result) markPareto() {
	for i := range r.Designs {
		d := &r.Designs[i]
		d.Pareto = d.Scored() && r.ranks(*d) && !slices.ContainsFunc(r.Designs, func(e Design) bool {
			return e.Scored() && r.ranks(e) && e.BitsTotal <= d.BitsTotal && e.Error <= d.Error &&
				(e.BitsTotal < d.BitsTotal || e.Error < d.Error)
		})
	}
}
