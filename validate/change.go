package validate

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
)

// FRSpread is the standard deviation of the firing rates of a population's
// neurons, in Hz. It is the measure of a [Change], and of no [Score].
const FRSpread Measure = "fr_spread"

// A Change is how far one measure of a population lies from the golden model's.
type Change struct {
	Population string  `json:"population"`
	Measure    Measure `json:"measure"` // FR and CV stand for their means
	Golden     float64 `json:"golden"`  // against a recording, the mean over the seeds
	Value      float64 `json:"value"`   // the candidate's

	// Percent is the change, and Low and High are the ends of its 95% interval. If
	// chance has no part in it the three are equal. With too little data to say
	// anything, the interval is all from -100 up.
	Percent Percent `json:"percent"`
	Low     Percent `json:"low"`
	High    Percent `json:"high"`

	// Real says that chance does not explain the change, even allowing for how many
	// were looked at: of many 95% intervals, one is likely to miss 0 by chance.
	Real bool `json:"real"`
	// Absent says that neither run has the measure, as a silent population has no
	// CV and a single neuron no spread. Percent, Low and High are then 0.
	Absent bool `json:"absent,omitempty"`
}

// A Percent is a relative change. It is +Inf, and null in JSON, for a rise from
// zero and for an interval without an upper end.
type Percent float64

// Finite reports whether p is a number.
func (p Percent) Finite() bool { return !math.IsInf(float64(p), 0) }

// MarshalJSON writes a number or null.
func (p Percent) MarshalJSON() ([]byte, error) {
	if !p.Finite() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(p))
}

// UnmarshalJSON is the inverse of MarshalJSON.
func (p *Percent) UnmarshalJSON(data []byte) error {
	*p = Percent(math.Inf(1)) // which null leaves as it is
	return json.Unmarshal(data, (*float64)(p))
}

// String gives p with its sign, as in +8.6%.
func (p Percent) String() string {
	switch {
	case !p.Finite():
		return "+∞"
	case p == 0:
		return "0%"
	case p > 0:
		return "+" + percent(float64(p))
	}
	return "-" + percent(float64(-p))
}

// percent formats a size in percent to two or three digits.
func percent(p float64) string {
	switch {
	case p < 0.095:
		return fmt.Sprintf("%.2f%%", p)
	case p < 19.95, p > 99.5 && p < 100:
		return fmt.Sprintf("%.1f%%", p)
	}
	return fmt.Sprintf("%.0f%%", p)
}

// Measured reports whether the interval says anything. That of the zero Change does not.
func (c Change) Measured() bool {
	return c.Measure != "" && !c.Absent && (c.Low > -100 || c.High.Finite())
}

// Reach returns the largest size, in percent, that the interval allows.
func (c Change) Reach() float64 { return float64(max(-c.Low, c.High)) }

// Beyond reports whether the change is real, and its whole interval lies beyond a
// limit in percent, on either side.
func (c Change) Beyond(limit float64) bool { return c.Real && float64(max(c.Low, -c.High)) > limit }

func (c Change) size() float64 { return math.Abs(float64(c.Percent)) }

// Name says in words what has changed, as in "the mean rate of E".
func (c Change) Name() string {
	return map[Measure]string{FR: "the mean rate", FRSpread: "the spread of rates", CV: "the irregularity (CV)"}[c.Measure] + " of " + c.Population
}

// String says what happened in plain words, as in "E fires 97% less".
func (c Change) String() string {
	if c.Measure == FR && c.Value == 0 {
		return c.Population + " falls silent"
	}
	if !c.Percent.Finite() {
		return fmt.Sprintf("%s rises from 0 to %.3g%s", c.Name(), c.Value, map[Measure]string{FR: " Hz", FRSpread: " Hz"}[c.Measure])
	}
	way := map[Measure][2]string{FR: {"less", "more"}, FRSpread: {"narrower", "wider"}, CV: {"lower", "higher"}}[c.Measure]
	by := percent(c.size()) + " " + way[0]
	if c.Percent > 0 {
		by = percent(c.size()) + " " + way[1]
	}
	if c.Measure == FR {
		return c.Population + " fires " + by
	}
	return c.Name() + " is " + by
}

// bounded adds the interval to String.
func (c Change) bounded() string {
	if c.Low == c.High || !c.Percent.Finite() || c.Percent == -100 {
		return c.String()
	}
	return fmt.Sprintf("%v (95%% interval %v to %v)", c, c.Low, c.High)
}

// Changes holds FR, FRSpread and CV for each population in turn.
type Changes []Change

func (cs Changes) where(keep func(Change) bool) Changes {
	return slices.DeleteFunc(slices.Clone(cs), func(c Change) bool { return !keep(c) })
}

// most returns the first change with the highest key, or nil if there is none.
func (cs Changes) most(key func(Change) float64) *Change {
	if len(cs) == 0 {
		return nil
	}
	return new(slices.MaxFunc(cs, func(a, b Change) int { return cmp.Compare(key(a), key(b)) }))
}

// Largest returns the largest change that is shown to be real, or nil.
func (cs Changes) Largest() *Change {
	return cs.where(func(c Change) bool { return c.Real }).most(Change.size)
}

// Furthest returns the change whose interval reaches furthest from 0, or nil if
// none is measured.
func (cs Changes) Furthest() *Change { return cs.where(Change.Measured).most(Change.Reach) }

// Summary says in a sentence or two what has changed, or how much may have.
func (cs Changes) Summary() string {
	largest, furthest := cs.Largest(), cs.Furthest()
	unknown := cs.where(func(c Change) bool { return !c.Absent && !c.Measured() })
	switch {
	case largest != nil:
		first, rest := largest, "."
		if rate := cs.where(func(c Change) bool { return c.Measure == FR }).Largest(); *cmp.Or(rate, largest) != *largest {
			first, rest = rate, ", and "+largest.bounded()+"."
		}
		if text, ours := strings.CutPrefix(first.bounded(), first.Name()); ours {
			return "T" + first.Name()[1:] + text + rest
		}
		return first.bounded() + rest
	case furthest == nil || !furthest.High.Finite():
		return "No change is shown to be real, and there is too little data to bound one."
	case len(unknown) > 0:
		return fmt.Sprintf("No change is shown to be real, but there is too little data to bound %s.", unknown[0].Name())
	case furthest.Reach() == 0:
		return "The rates and the irregularity are unchanged."
	}
	return fmt.Sprintf("No change is shown to be real. The largest not ruled out is %s, in %s.", percent(furthest.Reach()), furthest.Name())
}
