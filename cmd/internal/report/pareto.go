package report

import (
	"cmp"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/validate"
)

// paretoBlocks plots each design's score against its memory.
func paretoBlocks(r *explore.Result, best *explore.Design) []block {
	designs := slices.DeleteFunc(slices.Clone(r.Designs), func(d explore.Design) bool { return !d.Scored() })
	if len(designs) == 0 {
		return nil
	}
	slices.SortStableFunc(designs, func(a, b explore.Design) int { return cmp.Compare(a.BitsTotal, b.BitsTotal) })
	b := block{
		Text: "Each dot is a design, and its score is " + scoreMeaning(r) + ". The Pareto front is of the sound designs " +
			"that no other beats in both memory and score. They bear their values.",
		Legend:  append(slices.Clip(designLegend), legendKey{"line", grey, "Pareto front"}, legendKey{"ring", black, "smallest that passes"}),
		Figures: []figure{paretoFigure(designs, best)},
	}
	if !bySpikes(designs) {
		b.Legend = append(b.Legend, legendKey{"dash", black, "limit"})
		b.Caption = "The front stops at the first design that passes: below the limit, differences in score are mostly chance."
	}
	return []block{b}
}

// paretoFigure takes scored designs by rising memory.
func paretoFigure(designs []explore.Design, best *explore.Design) figure {
	unit, name := 1.0, "bit"
	for _, larger := range []string{"kbit", "Mbit", "Gbit"} {
		if float64(designs[0].BitsTotal) >= 1000*unit {
			unit, name = 1000*unit, larger
		}
	}
	at := func(d explore.Design) plotter.XYs {
		return plotter.XYs{{X: float64(d.BitsTotal) / unit, Y: 100 * d.Error}}
	}
	p := newPlot("", "memory ("+name+")", "score (% of its limit)")
	var front plotter.XYLabels
	for _, d := range filter(designs, func(d explore.Design) bool { return d.Pareto }) {
		front.XYs, front.Labels = append(front.XYs, at(d)...), append(front.Labels, strings.Join(d.Values, " / "))
		if d.Verdict == validate.Pass {
			break
		}
	}
	if len(front.XYs) > 0 {
		steps := line(front.XYs, grey, 2)
		steps.StepStyle = plotter.PostStep
		p.Add(steps, labels(front))
	}
	for _, d := range designs {
		p.Add(dots(at(d), designInk(d)))
	}
	if best != nil {
		circle := rings(at(*best), black)
		circle.Radius = 6
		p.Add(circle)
	}
	margin := max(0.04*(p.X.Max-p.X.Min), 1e-3*p.X.Max)
	p.X.Min, p.X.Max = p.X.Min-margin, p.X.Max+margin
	if bySpikes(designs) {
		p.Y.Label.Text = "spikes without a match (%)"
	} else {
		p.Add(dashed(plotter.XYs{{X: p.X.Min, Y: 100}, {X: p.X.Max, Y: 100}}, black))
	}
	if p.Y.Min > 0 && p.Y.Max > 8*p.Y.Min {
		p.Y.Scale, p.Y.Tick.Marker = plot.LogScale{}, logTicks{}
		p.Y.Min *= 0.8
	} else {
		p.Y.Min, p.Y.Max = 0, max(p.Y.Max*1.05, 1)
	}
	return figure{p, whole, 230}
}
