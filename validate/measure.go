package validate

import (
	"math"

	"github.com/spikefit/spikefit/validate/internal/change"
	"github.com/spikefit/spikefit/validate/internal/spikestat"
)

const (
	// missed is the share of intervals that miss the true change, and of
	// comparisons in which chance is taken for a real one.
	missed = 0.05

	// Below these a measure is nothing but the grain of time, and no base for a
	// percentage: counts differ by a spike at the run's end, and intervals by a step.
	leastSpread = 0.5 // spikes
	leastCV     = 0.01
)

var changeMeasures = [change.Measures]Measure{change.Rate: FR, change.Spread: FRSpread, change.CV: CV}

// exact reports whether chance has no part in a candidate's changes. A few spikes
// can be identical by chance, and a chip can bring chance into any network.
func (s scorer) exact(c *candidate, identical bool) bool {
	if s.random {
		golden, _ := totals(s.ref.first.Final())
		return identical && golden >= enoughSpikes
	}
	return !c.noisy || c.match.FirstSpike == nil
}

// changes measures a candidate against the golden runs. If it is paired, it has
// the synapses and the input of the first.
func (s scorer) changes(paired, exact bool) Changes {
	var all Changes
	for g := range s.groups {
		var seeds []spikestat.Course
		for _, run := range s.ref.runs {
			seeds = append(seeds, run.Courses[g])
		}
		candidate := s.candidate.Courses[g]
		scarce := min(change.Spikes(seeds[0]), change.Spikes(candidate)) < change.FewSpikes
		silent := change.Spikes(seeds[0])+change.Spikes(candidate) == 0
		for m := range change.Measures {
			var e change.Estimate
			if paired {
				e = change.Paired(seeds[0], candidate, m)
			} else {
				e = change.Unpaired(seeds, candidate, m)
			}
			c := s.unbounded(g, m, e)
			switch {
			case isAbsent(m, e, silent || exact || !s.random):
				c.Percent, c.Low, c.High, c.Absent = 0, 0, 0, true
			case exact && !math.IsNaN(e.Ratio()), !s.random && !c.Percent.Finite(): // the golden 0 is certain
				c.Low, c.High, c.Real = c.Percent, c.Percent, c.Percent != 0
			case m == change.Rate || !scarce:
				c.bound(e, len(s.groups)*change.Measures)
			}
			all = append(all, c)
		}
	}
	return all
}

// isAbsent reports whether neither run has a measure. A CV that both lack would
// appear in a longer run, unless what they show is final.
func isAbsent(m int, e change.Estimate, final bool) bool {
	switch m {
	case change.Rate:
		return e.Golden+e.Candidate == 0
	case change.Spread:
		return max(e.Golden, e.Candidate) <= leastSpread && (final || e.Golden+e.Candidate == 0)
	}
	return max(e.Golden, e.Candidate) < leastCV || final && math.IsNaN(e.Golden) && math.IsNaN(e.Candidate)
}

// unbounded returns a change whose interval allows anything.
func (s scorer) unbounded(g, m int, e change.Estimate) Change {
	value := func(x float64) float64 {
		switch {
		case math.IsNaN(x):
			return 0
		case m == change.CV:
			return x
		}
		return x * rateHz(1, 1, milliseconds(s.net, s.span.observed))
	}
	return Change{
		Population: s.net.Populations[s.groups[g]].Name, Measure: changeMeasures[m],
		Golden: value(e.Golden), Value: value(e.Candidate),
		Percent: percentOf(e.Ratio()), Low: -100, High: Percent(math.Inf(1)),
	}
}

// bound gives a change, which is one of so many, the interval of its estimate.
func (c *Change) bound(e change.Estimate, changes int) {
	if low, high := e.Interval(missed); !math.IsNaN(low) {
		c.Low, c.High = percentOf(low), percentOf(high)
		low, high = e.Interval(missed / float64(changes))
		c.Real = low > 1 || high < 1
	}
}

// percentOf turns a ratio into a change, rounded so that it is the same on every CPU.
func percentOf(ratio float64) Percent {
	if math.IsNaN(ratio) {
		return 0
	}
	return Percent(math.Round((ratio-1)*1e6)/1e4 + 0) // adding 0 turns -0 into 0
}
