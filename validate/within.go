package validate

import (
	"fmt"
	"math"
)

// A Judgement is a verdict with its words.
type Judgement struct {
	Verdict Verdict
	Reason  string
	Remedy  string // for an inconclusive verdict
}

// Within judges changes that were observed for so many ms against a limit in
// percent. They pass if every interval lies inside it, and fail if a real one lies
// wholly outside. Otherwise the remedy says about how long a run would decide.
func (cs Changes) Within(limit, observedMs float64) Judgement {
	present := cs.where(func(c Change) bool { return !c.Absent })
	outside := present.where(func(c Change) bool { return c.Beyond(limit) })
	open := present.where(func(c Change) bool { return c.Reach() > limit })
	switch {
	case len(present) == 0:
		return Judgement{Inconclusive, "Neither run fires, so there is nothing to compare.", giveInput}
	case len(outside) > 0:
		return Judgement{Verdict: Fail, Reason: fmt.Sprintf("In %d of %d measures the change is shown to be more than %g%%; at the most, %s.",
			len(outside), len(present), limit, outside.most(Change.size).bounded())}
	case len(open) == 0:
		c := present.most(Change.Reach)
		return Judgement{Verdict: Pass, Reason: fmt.Sprintf("Every change is shown to be within %g%%; %s comes nearest, with up to %s.",
			limit, c.Name(), percent(c.Reach()))}
	}
	c := open.most(Change.Reach)
	reason := fmt.Sprintf("In %d of %d measures the run cannot tell whether the change is within %g%%: %s may have changed by %v to %v.",
		len(open), len(present), limit, c.Name(), c.Low, c.High)
	const longest = 100 // times the run; beyond that a forecast is worth little
	factor, remedy := open.prolongation(limit), "A longer run should decide: try --duration %gs."
	if factor > longest {
		factor, remedy = longest, "It may take far longer to decide: allow a larger change, or try --duration %gs."
	}
	return Judgement{Inconclusive, reason, fmt.Sprintf(remedy, roundUp(observedMs/1000*factor))}
}

// prolongation returns how many times as long a run must be to settle changes
// whose intervals cross a limit. One that fails is enough; to pass takes all.
func (cs Changes) prolongation(limit float64) float64 {
	const (
		safety  = 2  // for the chance in the next run's estimate, and in its interval's width
		unknown = 10 // without an interval to go by
	)
	toPass, toFail := 0.0, math.Inf(1)
	for _, c := range cs {
		if !c.High.Finite() {
			toPass = max(toPass, unknown)
			continue
		}
		// An interval narrows with the root of the time, and has to clear the limit.
		half, margin := float64(c.High-c.Low)/2, math.Abs(limit-c.size())
		if !c.Real { // then the estimate is mostly chance, and will shrink too
			margin = max(limit-c.size(), limit/2)
		}
		factor := safety * (half / margin) * (half / margin)
		if toPass = max(toPass, factor); c.Real && c.size() > limit {
			toFail = min(toFail, factor)
		}
	}
	return max(min(toPass, toFail), 2)
}

// roundUp returns the least of 1, 2, 3 and 5 times a power of ten that reaches x.
func roundUp(x float64) float64 {
	exponent := int(math.Floor(math.Log10(x)))
	for _, digit := range []float64{1, 2, 3, 5} {
		if round := digit / math.Pow10(-exponent); round >= x*(1-1e-9) {
			return math.Round(round*1e9) / 1e9
		}
	}
	return math.Pow10(exponent + 1)
}

// decideWithin replaces the verdict of the scores by that of the changes.
func (r *Result) decideWithin(limit float64) {
	scores := Judgement{r.Verdict, r.Reason, r.Remedy}
	j := r.Changes.Within(limit, r.DurationMs)
	r.WithinPercent, r.Verdict, r.Reason, r.Remedy = limit, j.Verdict, j.Reason, j.Remedy
	if r.Verdict == Inconclusive && r.Chip == nil && r.Match == nil && r.Changes.Furthest() != nil {
		r.Remedy = fmt.Sprintf("A recording's intervals hold the noise between seeds, which time shrinks only in part: "+
			"record for longer, try --seeds %d, or allow more than %g%%.", min(4*r.Seeds, maxSeeds), limit)
	} else if r.Verdict == Inconclusive && r.Changes.Furthest() == nil && scores.Remedy != "" {
		r.Remedy = scores.Remedy
	}
	if r.Verdict == Pass && scores.Verdict == Fail {
		r.Warnings = append(r.Warnings, "without --within this would fail. "+scores.Reason)
	}
}
