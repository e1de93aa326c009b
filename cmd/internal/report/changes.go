package report

import (
	"fmt"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// changeTitles names the changes of a population, in their order.
var changeTitles = []string{"mean rate", "spread of rates", "irregularity (CV)"}

// realMark follows a change that is shown to be real.
const realMark = "*"

// changeTable has a row for each population.
func changeTable(pops []population, candidate string) Table {
	t := Table{Header: append([]string{"population", "golden Hz", candidate + " Hz"}, changeTitles...), Align: "lrrlll"}
	for _, pop := range pops {
		row := []any{pop.Name, fmt.Sprintf("%.2f", pop.changes[0].Golden), fmt.Sprintf("%.2f", pop.changes[0].Value)}
		for _, c := range pop.changes {
			row = append(row, changeCell(c))
		}
		t.Add(row...)
	}
	return t
}

// changeCell gives a change as in "+8.6% ±1.1 *", with the longer side of its interval.
func changeCell(c validate.Change) string {
	text := c.Percent.String()
	switch {
	case c.Absent:
		return "-"
	case !c.Measured():
		return inconclusiveMark
	case !c.Percent.Finite():
		text = "from 0"
	case !c.High.Finite():
		text += " ±∞"
	case c.Low != c.High:
		side := float64(max(c.High-c.Percent, c.Percent-c.Low))
		text += fmt.Sprintf(" ±%.*f", min(max(1-int(math.Floor(math.Log10(side))), 0), 2), side)
	}
	if c.Real && c.Low != c.High {
		text += " " + realMark
	}
	return text
}

// changeKey explains the table of changes.
func (c *Comparison) changeKey() string {
	key := "Each change has its 95% interval. One in twenty misses 0 by chance, so " + realMark + " marks those that are shown to be real."
	hasInterval := func(c validate.Change) bool { return c.Measured() && c.Low != c.High }
	switch {
	case (c.Match != nil || c.Identical) && !slices.ContainsFunc(c.Changes, hasInterval):
		key = "The changes are exact for this run."
	case c.Result.Chip == nil && !c.Identical:
		key += " The golden figures are means over the seeds."
	}
	if slices.ContainsFunc(c.Changes, func(c validate.Change) bool { return !c.Absent && !c.Measured() }) {
		key += " " + inconclusiveMark + " has too little data."
	}
	return key
}

// inkOf returns the colour of a change: by a limit in percent or, if that is 0,
// by whether it is real.
func inkOf(c validate.Change, limit float64) color.NRGBA {
	switch {
	case limit == 0 && c.Real, limit > 0 && c.Beyond(limit):
		return red
	case limit > 0 && c.Reach() > limit:
		return orange
	}
	return blue
}

func changeLegend(limit float64) []legendKey {
	if limit == 0 {
		return []legendKey{{"dot", blue, "could be chance, among so many"}, {"dot", red, "shown to be real"}, {"line", black, "95% interval"}}
	}
	return []legendKey{
		{"area", grey, fmt.Sprintf("allowed: ±%g%%", limit)}, {"dot", blue, "inside"}, {"dot", orange, "undecided"},
		{"dot", red, "outside"}, {"line", black, "95% interval"},
	}
}

// widest is how far a plot follows an interval, in percent, unless a change itself is larger.
const widest = 200

// drawChanges draws a change with its interval in each row of a plot, over the
// band that a limit allows. The axis covers the changes of scale.
func drawChanges(p *plot.Plot, rows []string, changes, scale validate.Changes, limit float64, ink func(row int) color.NRGBA) {
	low, high, edge := -max(limit, 0.5), max(limit, 0.5), float64(widest)
	for _, c := range scale {
		if c.Measured() && c.Percent.Finite() {
			edge = max(edge, float64(c.Percent))
		}
	}
	for _, c := range scale {
		if c.Measured() {
			low, high = min(low, float64(c.Low)), max(high, min(float64(c.High), edge))
		}
	}
	top, bottom := 0.5, 0.5-float64(len(rows))
	if limit > 0 {
		p.Add(area(box(-limit, bottom, limit, top), shade(grey, 1)))
	}
	p.Add(line(plotter.XYs{{X: 0, Y: top}, {X: 0, Y: bottom}}, black, 0.6))
	for i, c := range changes {
		at := func(x validate.Percent) plotter.XY { return plotter.XY{X: min(float64(x), edge), Y: -float64(i)} }
		if c.Measured() {
			p.Add(line(plotter.XYs{at(c.Low), at(c.High)}, ink(i), 1.6), dots(plotter.XYs{at(c.Percent)}, ink(i)))
		}
	}
	margin := 0.06 * (high - low)
	p.X.Min, p.X.Max = low-margin, high+margin
	nameRows(p, rows)
}

// changeFigures draws each measure's changes, all on one scale.
func changeFigures(pops []population, limit float64) []figure {
	var all validate.Changes
	for _, pop := range pops {
		all = append(all, pop.changes...)
	}
	var figures []figure
	for m, title := range changeTitles {
		var changes validate.Changes
		for _, pop := range pops {
			changes = append(changes, pop.changes[m])
		}
		p := newPlot(capital(title), "change from the golden model (%)", "")
		if !slices.ContainsFunc(changes, validate.Change.Measured) {
			p.Title.Text += ": not measured"
		}
		drawChanges(p, names(pops), changes, all, limit, func(i int) color.NRGBA { return inkOf(changes[i], limit) })
		figures = append(figures, figure{p, third, 62 + 14*float64(len(pops))})
	}
	return figures
}

func (c *Comparison) changeBlocks(all, pops []population) (lead block, rest []block) {
	table := changeTable(all, c.candidate())
	lead = block{Legend: changeLegend(c.WithinPercent), Figures: changeFigures(pops, c.WithinPercent)}
	text := fmt.Sprintf("The golden model is the network in double precision, and the %s is measured against it over %s. "+
		"The mean rate is that of a population's neurons, and the spread is the standard deviation among them. "+
		"Irregularity is the mean CV of the intervals between a neuron's spikes: 0 for a clock, 1 for a Poisson process.",
		c.candidate(), prose.ModelTime(c.DurationMs))
	return lead, []block{{Text: text, Table: &table, Caption: c.changeKey()}}
}
