package validate

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/hw"
)

// A Diagnosis says which parts of a chip make it fail, and what cures it.
type Diagnosis struct {
	// Culprits are the parts without whose easing the first cure fails.
	Culprits []Culprit `json:"culprits"`
	// Cures have each been run on the whole chip. The first eases the culprits until
	// it passes and leaves no real change above 5%; any other takes another way. Without one, both are empty.
	Cures []Trial `json:"cures"`
	// Trials are all the runs, in order.
	Trials []Trial `json:"trials"`
}

// A Culprit is one part of a [Cause].
type Culprit struct {
	Cause     string `json:"cause"`
	Part      string `json:"part"`
	Mechanism string `json:"mechanism"`
}

// A Trial is the comparison of a chip with some settings changed.
type Trial struct {
	Settings []string `json:"settings"` // as [hw.Chip.With] takes them
	Verdict  Verdict  `json:"verdict"`
	Sound    bool     `json:"sound"`
	Summary  string   `json:"summary"`

	change float64 // the size of the largest that is real, in percent
}

// Diagnose looks for the cure of a chip that fails, given its causes from
// [Baseline.Explain] and the cure of its timing, if it needs one.
//
// It eases all parts of the causes that fail alone, or of all causes if that is not
// enough. It then takes back each easing without which the chip still passes, and
// lowers those that are left. That takes about ten runs.
func (b *Baseline) Diagnose(ctx context.Context, chip *hw.Chip, causes []Cause, timing *Cure) (*Diagnosis, error) {
	c := &clinic{Baseline: b, ctx: ctx, chip: chip, reliefs: append(chip.Reliefs(b.net), timingRelief(timing)...), goal: Pass}
	c.Diagnosis = Diagnosis{Culprits: []Culprit{}, Cures: []Trial{}, Trials: []Trial{}}
	fails := func(r hw.Relief) bool {
		return slices.ContainsFunc(causes, func(c Cause) bool { return c.Name == r.Departure && c.Verdict == Fail })
	}
	for _, suspect := range []func(hw.Relief) bool{fails, func(hw.Relief) bool { return true }} {
		doses := make([]int, len(c.reliefs))
		for i, r := range c.reliefs {
			if suspect(r) && !r.Instead {
				doses[i] = len(r.Steps)
			}
		}
		// If even that cannot be shown to pass, ceasing to fail is all that a cure can do.
		if c.goal = c.try(doses).Verdict; c.goal != Fail {
			c.lower(doses)
			c.conclude(doses)
			break
		}
	}
	return &c.Diagnosis, c.err
}

func timingRelief(cure *Cure) []hw.Relief {
	if cure == nil {
		return nil
	}
	step := func(settings ...string) func(*hw.Chip) []string { return func(*hw.Chip) []string { return settings } }
	return []hw.Relief{{
		Departure: "timing", Part: "the time and the room for spikes",
		Mechanism: "Spikes that are dropped or served late do not act when they should.",
		Steps:     []func(*hw.Chip) []string{step(cure.Settings...), step("slowdown=1e6", "core.queue=0", "fabric.wait=0")},
	}}
}

// A clinic tries reliefs on one chip. A list of doses has, for each relief, the
// number of its step, or 0 for none. After an error every trial fails.
type clinic struct {
	*Baseline
	Diagnosis
	ctx     context.Context
	chip    *hw.Chip
	reliefs []hw.Relief
	goal    Verdict
	err     error
}

func (c *clinic) cures(doses []int) bool {
	verdict := c.try(doses).Verdict
	return verdict == Pass || verdict == c.goal
}

// lower makes doses that cure as small as it can.
func (c *clinic) lower(doses []int) {
	for i, dose := range slices.Backward(doses) { // a later relief may do the work of earlier ones
		if doses[i] = 0; !c.cures(doses) {
			doses[i] = dose
		}
	}
	// The scores let large changes through, so the least that passes is not enough.
	const harmless = 5 // percent
	allowed := max(harmless, c.opts.WithinPercent, c.try(doses).change)
	for i, dose := range doses {
		for doses[i] = min(1, dose); doses[i] < dose && (!c.cures(doses) || c.try(doses).change > allowed); {
			doses[i]++
		}
	}
}

// conclude names what the doses ease, and looks for other ways.
func (c *clinic) conclude(doses []int) {
	c.Cures = append(c.Cures, c.try(doses))
	for i, r := range c.reliefs {
		if doses[i] > 0 {
			c.Culprits = append(c.Culprits, Culprit{r.Departure, r.Part, r.Mechanism})
		}
		if !r.Instead {
			continue
		}
		other := slices.Clone(doses)
		for j := range other {
			if c.reliefs[j].Departure == r.Departure {
				other[j] = 0
			}
		}
		if replaces := !slices.Equal(other, doses); replaces {
			if other[i] = len(r.Steps); c.cures(other) {
				c.Cures = append(c.Cures, c.try(other))
			}
		}
	}
}

// try compares the chip with some reliefs, unless it has done so before.
func (c *clinic) try(doses []int) Trial {
	eased := c.chip
	for i, dose := range doses {
		for ; dose > 0; dose-- { // down to the first step that this kind of chip allows
			if next, invalid := eased.With(c.reliefs[i].Steps[dose-1](eased)...); invalid == nil {
				eased = next
				break
			}
		}
	}
	t := Trial{Settings: eased.Differences(c.chip), Verdict: Fail}
	if i := slices.IndexFunc(c.Trials, func(old Trial) bool { return slices.Equal(old.Settings, t.Settings) }); i >= 0 {
		return c.Trials[i]
	}
	if len(t.Settings) == 0 || c.err != nil {
		return t
	}
	stage := func(int) string { return "trying " + strings.Join(t.Settings, ",") }
	c.err = c.compareAll(c.ctx, []*hw.Chip{eased}, stage, func(_ int, r *Result, err error) error {
		if err != nil { // the chip itself ran, so it is the easing that does not fit
			t.Summary = "It cannot run: " + err.Error()
		} else {
			t.Verdict, t.Sound, t.Summary = r.Verdict, r.Chip.Sound(), r.Summary
			t.change = cmp.Or(r.Changes.Largest(), new(Change)).size()
		}
		return nil
	})
	c.Trials = append(c.Trials, t)
	return t
}
