package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// paretoBlocks plots each design's error against its memory.
func paretoBlocks(r *explore.Result, best *explore.Design) []block {
	designs := slices.DeleteFunc(slices.Clone(r.Designs), func(d explore.Design) bool { return !d.Scored() })
	if len(designs) == 0 {
		return nil
	}
	slices.SortStableFunc(designs, func(a, b explore.Design) int { return cmp.Compare(a.BitsTotal, b.BitsTotal) })
	b := block{
		Text: "Each dot is a design. The Pareto front joins those that no other beats in both memory and error. " + tableKey(designs),
		Legend: []legendKey{
			{"dot", blue, "passes"}, {"dot", red, "fails"}, {"ring", blue, "inconclusive"},
			{"line", grey, "Pareto front"}, {"ring", black, "smallest that passes"},
		},
		Figures: []figure{paretoFigure(designs, best)},
	}
	if !bySpikes(designs) {
		b.Legend = append(b.Legend, legendKey{"dash", black, "limit"})
		b.Caption = "Below the limit, differences in error are mostly chance."
	}
	front := designTable(r.Axes, slices.DeleteFunc(designs, func(d explore.Design) bool { return !d.Pareto }))
	return []block{b, {Heading: "On the front", Table: &front}}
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
	p := newPlot("", "memory ("+name+")", "worst score (% of its limit)")
	var front plotter.XYs
	for _, d := range designs {
		if d.Pareto {
			front = append(front, at(d)...)
		}
	}
	steps := line(front, grey, 2)
	steps.StepStyle = plotter.PostStep
	p.Add(steps)
	for _, d := range designs {
		p.Add(verdictMark(at(d), d.Verdict))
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

// mostMaps bounds the heat maps of a study of more than two keys.
const mostMaps = 24

// mapBlock lays the designs out by the first two keys, with one map for each
// combination of the others.
func mapBlock(r *explore.Result) block {
	rows, cols, shown := explore.Axis{Values: []string{""}}, r.Axes[0], 1
	if len(r.Axes) > 1 {
		rows, cols, shown = r.Axes[0], r.Axes[1], 2
	}
	b := block{Text: "Each cell has a design's error in percent. Blue passes, red fails (✗) and grey is undecided; an empty cell was not run."}
	for _, d := range r.Designs {
		title := strings.Join(r.Settings(d)[shown:], " ")
		n := slices.IndexFunc(b.Grids, func(g grid) bool { return g.Title == title })
		if n < 0 && len(b.Grids) == mostMaps {
			b.Caption = fmt.Sprintf("Only the first %d maps are shown.", mostMaps)
			continue
		}
		if n < 0 {
			n, b.Grids = len(b.Grids), append(b.Grids, newGrid(title, rows.Key, rows.Values, cols.Key, cols.Values))
		}
		row := max(slices.Index(rows.Values, d.Values[0]), 0)
		b.Grids[n].Cells[row][slices.Index(cols.Values, d.Values[shown-1])] = mapCell(d, nameOf(r, d))
	}
	return b
}

func mapCell(d explore.Design, name string) gridCell {
	cell := gridCell{Text: word(d.Verdict), Hint: name + ": " + d.Reason, Fill: shade(grey, 1)}
	switch d.Verdict {
	case validate.Pass:
		cell.Text, cell.Fill = prose.Number(100*d.Error), shade(blue, 0.65-0.45*d.Error)
	case validate.Fail:
		cell.Text, cell.Fill = "✗", shade(red, 0.35+math.Log10(max(d.Error, 1))/2)
		if d.Scored() {
			cell.Text += " " + prose.Number(100*d.Error)
		}
	case validate.Inconclusive:
		cell.Text = inconclusiveMark
	}
	return cell
}
