package theory

import (
	"fmt"
	"math"
)

// The paper's networks kept their activity where all errors were below 0.1, and
// lost it where some were above 1. Its tables all keep the average input mean,
// so the limit for that is assumed: it is tighter, because excitation and
// inhibition nearly cancel.
var limits = [4]float64{0.01, 0.1, 0.1, 0.1}

const (
	unlikelyFactor = 10   // times its limit that makes an error decisive
	minorShare     = 0.01 // of a target's measure, below which a pair cannot decide
)

// A finding is the error that is largest for its limit.
type finding struct {
	pair    *Pair // nil if nothing changes
	measure int
	error   Error
	active  bool // some pair gives input
}

func (f finding) ratio() float64 { return float64(f.error) / limits[f.measure] }

func worst(pairs []Pair, coarse func(*Pair) *Coarse) finding {
	size := func(p *Pair, measure int) float64 {
		return max(math.Abs(p.Original.All()[measure]), math.Abs(coarse(p).All()[measure]))
	}
	var f finding
	for measure := range limits {
		total := map[string]float64{}
		for i := range pairs {
			total[pairs[i].To] += size(&pairs[i], measure)
		}
		for i := range pairs {
			p := &pairs[i]
			f.active = f.active || size(p, measure) > 0
			next := finding{p, measure, coarse(p).Errors[measure], f.active}
			if size(p, measure) >= minorShare*total[p.To] && next.ratio() > f.ratio() {
				f = next
			}
		}
	}
	return f
}

// advise words a finding about the weights that subject names.
func (f finding) advise(subject string) Advice {
	if !f.active {
		return Advice{Outlook: Unknown, Text: "No synapse carried a spike, so the theory has nothing to go on."}
	}
	if f.pair == nil {
		return Advice{Outlook: Likely, Text: subject + " is likely to do: it changes none of the four measures."}
	}
	a := Advice{From: f.pair.From, To: f.pair.To, Measure: MeasureNames()[f.measure], Error: f.error}
	var words string
	switch {
	case f.ratio() <= 1:
		a.Outlook, words = Likely, "is likely to do"
	case f.ratio() <= unlikelyFactor:
		a.Outlook, words = Doubtful, "may not do"
	default:
		a.Outlook, words = Unlikely, "is unlikely to do"
	}
	size := fmt.Sprintf("%.2g", f.error)
	switch {
	case math.IsInf(float64(f.error), 0):
		size = "without bound"
	case f.error >= 10:
		size = fmt.Sprintf("%.0f", f.error)
	}
	a.Text = fmt.Sprintf("%s %s: the worst error is %s, in the %s from %s to %s, and up to %g is harmless.",
		subject, words, size, a.Measure, a.From, a.To, limits[f.measure])
	return a
}

// adviseOneValue adds the reason, which the paper's closed forms give: the
// errors are about j, and j·(1+f)/(k+f).
func adviseOneValue(pairs []Pair) Advice {
	f := worst(pairs, func(p *Pair) *Coarse { return &p.OneValue })
	a := f.advise("One value per projection")
	p := f.pair
	if p == nil {
		return a
	}
	weights := 100 * math.Sqrt(p.WeightCV2)
	others := fmt.Sprintf("in-degrees (Fano factor %.2f) and source rates (which vary by %.0f%%)", p.IndegreeFano, 100*math.Sqrt(p.RateCV2))
	switch {
	case a.Outlook == Likely:
		a.Text += fmt.Sprintf(" The weights vary by only %.0f%%, and neurons differ far more through their %s.", weights, others)
	case p.IndegreeFano+p.RateCV2 >= 0.5 || p.WeightCV2 > limits[1]:
		a.Text += fmt.Sprintf(" The weights vary by %.0f%%, and one value drops their part in the input's fluctuations."+
			" A moment table keeps it from two bins on.", weights)
	default:
		a.Text += fmt.Sprintf(" Neurons differ little through their %s, so the %.0f%% spread of the weights is what sets them apart."+
			" A moment table keeps it from two bins on.", others, weights)
	}
	return a
}
