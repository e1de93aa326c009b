package validate

import (
	"context"
	"math"
	"slices"

	"github.com/spikefit/spikefit/hw"
)

// Explain runs each of the chip's departures from the golden model alone, and
// returns them ranked, the most harmful first. The order of those that pass says
// little, since any change sends chaotic activity down another path.
func (b *Baseline) Explain(ctx context.Context, chip *hw.Chip) ([]Cause, error) {
	departures := chip.Departures(b.net)
	chips := make([]*hw.Chip, len(departures))
	for i, d := range departures {
		chips[i] = d.Chip
	}
	causes := make([]Cause, len(departures))
	stage := func(i int) string { return departures[i].Name + " alone" }
	err := b.compareAll(ctx, chips, stage, func(i int, r *Result, err error) error {
		name := departures[i].Name
		if err != nil { // such as a misfit, or a term that a widened format makes too wide
			causes[i] = Cause{Name: name, Verdict: Inconclusive, Reason: "It cannot run alone: " + err.Error()}
		} else {
			causes[i] = causeOf(name, r)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(causes, func(a, b Cause) int { return slices.Compare(b.rank(), a.rank()) })
	return causes, nil
}

func causeOf(name string, r *Result) Cause {
	c := Cause{Name: name, Verdict: r.Verdict, Identical: r.Identical, Reason: r.Reason, Summary: r.Summary}
	if far := r.Changes.Furthest(); r.WithinPercent > 0 && far != nil {
		c.Effect, c.Population, c.Measure = min(far.Reach(), math.MaxFloat32)/r.WithinPercent, far.Population, far.Measure
	} else if m := r.Match; m != nil {
		c.Effect = m.Unmatched()
	} else if worst := r.Worst(); worst != nil && !r.Identical {
		c.Effect, c.Population, c.Measure, c.KS, c.Limit = worst.Ratio(), worst.Population, worst.Measure, worst.KS, worst.Limit
	}
	for _, p := range r.Populations {
		if p.GoldenRateHz == 0 {
			continue
		}
		if change := 100 * (p.RateHz/p.GoldenRateHz - 1); math.Abs(change) > math.Abs(c.RateChangePercent) {
			c.RateChangePercent = change
		}
	}
	return c
}

// rank orders causes by rising harm. A KS distance stops at 1, so the change in
// rate decides between two causes that both reach it.
func (c Cause) rank() []float64 {
	failed := 0.0
	if c.Verdict == Fail {
		failed = 1
	}
	return []float64{failed, c.Effect, math.Abs(c.RateChangePercent)}
}
