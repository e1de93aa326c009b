package report

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/validate"
)

// A measure is how one of validate's measures is presented.
type measure struct {
	id            validate.Measure
	title         string
	axis, density string
}

func (m measure) short() string { return strings.ToUpper(string(m.id)) }

var measures = []measure{
	{validate.FR, "Firing rate (FR)", "firing rate (Hz)", "density (1/Hz)"},
	{validate.CV, "Irregularity (CV)", "CV of spike intervals (no unit)", "density (no unit)"},
	{validate.CC, "Correlation (CC)", "correlation of a pair (no unit)", "density (no unit)"},
}

const (
	ksAxis = "KS distance (0 to 1)"
	// mostDrawn is the number of populations that figures have room for.
	mostDrawn = 16
)

// A population is one population's results, with its scores in the order of
// measures.
type population struct {
	validate.Population
	scores []validate.Score
}

func populations(r *validate.Result) []population {
	var all []population
	for i, scores := range slices.Collect(slices.Chunk(r.Scores, len(measures))) {
		all = append(all, population{r.Populations[i], scores})
	}
	return all
}

// drawn returns the populations with the worst scores, in their own order.
func drawn(all []population) []population {
	worst := func(i int) float64 {
		ratio := 0.0
		for _, s := range all[i].scores {
			ratio = max(ratio, s.Ratio())
		}
		return ratio
	}
	order := make([]int, len(all))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(worst(j), worst(i)) })
	var kept []population
	for _, i := range slices.Sorted(slices.Values(order[:min(len(order), mostDrawn)])) {
		kept = append(kept, all[i])
	}
	return kept
}

func names(pops []population) []string {
	names := make([]string, len(pops))
	for i, p := range pops {
		names[i] = p.Name
	}
	return names
}

// scoreFigures draws, for each measure, every population's distance against the
// band of the seeds and the limit.
func scoreFigures(pops []population) []figure {
	var figures []figure
	for m, measure := range measures {
		p := NewPlot(measure.title, ksAxis, "")
		for i, pop := range pops {
			s, y := pop.scores[m], -float64(i)
			if s.SeedMean > 0 {
				p.Add(area(box(max(s.SeedMean-s.SeedStd, 0), y-0.3, s.SeedMean+s.SeedStd, y+0.3), Grey))
			}
			if s.Limit > 0 {
				p.Add(line(plotter.XYs{{X: s.Limit, Y: y - 0.38}, {X: s.Limit, Y: y + 0.38}}, Ink, 1.4))
			}
			if s.Surrogate > 0 {
				p.Add(rings(plotter.XYs{{X: s.Surrogate, Y: y}}, Orange))
			}
			p.Add(verdictMark(plotter.XYs{{X: s.KS, Y: y}}, s.Verdict))
		}
		p.X.Min, p.X.Max = 0, max(p.X.Max*1.05, 0.01)
		nameRows(p, names(pops))
		figures = append(figures, figure{p, third, 62 + 15*float64(len(pops))})
	}
	return figures
}

// rasterFigures draws the spikes of both runs, side by side.
func rasterFigures(pops []population, candidate string) []figure {
	draw := func(title string, raster func(population) validate.Raster, ink color.Color) figure {
		p := NewPlot(title, "time (ms)", "neurons, by population")
		for i, pop := range pops {
			r, top := raster(pop), 0.5-float64(i)
			if i%2 == 0 {
				p.Add(area(box(r.FromMs, top-1, r.ToMs, top), shade(Grey, 0.4)))
			}
			points := make(plotter.XYs, len(r.Row))
			for j, row := range r.Row {
				points[j] = plotter.XY{X: r.TimeMs[j], Y: top - (float64(row)+0.5)/float64(r.Rows)}
			}
			p.Add(specks{points, ink})
		}
		nameRows(p, names(pops))
		return figure{p, half, max(170, 55+26*float64(len(pops)))}
	}
	return []figure{
		draw("Golden model", func(p population) validate.Raster { return p.GoldenRaster }, Ink),
		draw(capital(candidate), func(p population) validate.Raster { return p.Raster }, Blue),
	}
}

// histogramFigures overlays the distributions of each measure in one population.
func histogramFigures(pop population) []figure {
	var figures []figure
	for m, measure := range measures {
		s := pop.scores[m]
		h := s.Histogram
		p := NewPlot(shorten(pop.Name)+": "+measure.short(), measure.axis, measure.density)
		if s.Verdict == validate.Fail && s.Limit > 0 {
			p.Title.Text += " fails"
			p.Title.TextStyle.Color = Red
		}
		if len(h.Golden) > 0 {
			p.Add(area(staircase(h.Start, h.Width, h.Golden), Grey))
		}
		if len(h.Surrogate) > 0 {
			p.Add(dashed(staircase(h.Start, h.Width, h.Surrogate), Orange))
		}
		if len(h.Candidate) > 0 {
			p.Add(line(staircase(h.Start, h.Width, h.Candidate), Blue, 1.2))
		}
		if len(h.Golden)+len(h.Candidate) == 0 {
			p.Title.Text += " (too few spikes)"
			p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = 0, 1, 0, 1
		}
		figures = append(figures, figure{p, third, 135})
	}
	return figures
}

// convergenceFigures draws each measure's distances against the observed time,
// as means over those of the populations that have a limit at that time.
func convergenceFigures(pops []population, prefix string) []figure {
	var figures []figure
	for m, measure := range measures {
		var candidate, limit, surrogate, low, high plotter.XYs
		for _, d := range meanDistances(pops, m) {
			at := func(y float64) plotter.XY { return plotter.XY{X: d.ObservedMs / 1000, Y: y} }
			candidate, limit, surrogate = append(candidate, at(d.KS)), append(limit, at(d.Limit)), append(surrogate, at(d.Surrogate))
			low, high = append(low, at(max(d.SeedMean-d.SeedStd, 0))), append(high, at(d.SeedMean+d.SeedStd))
		}
		if len(candidate) < 2 {
			continue
		}
		p := NewPlot(prefix+measure.title, "observed time (s)", ksAxis)
		slices.Reverse(high)
		p.Add(area(slices.Concat(low, high), Grey), line(limit, Ink, 1.2))
		if measure.id != validate.FR {
			p.Add(dashed(surrogate, Orange))
		}
		p.Add(line(candidate, Blue, 1.2), dots(candidate, Blue))
		p.X.Min, p.Y.Min, p.Y.Max = 0, 0, p.Y.Max*1.05
		figures = append(figures, figure{p, third, 160})
	}
	return figures
}

func meanDistances(pops []population, m int) []validate.Distances {
	byTime := map[float64][]validate.Distances{}
	for _, pop := range pops {
		for _, d := range pop.scores[m].Convergence {
			if d.Limit > 0 {
				byTime[d.ObservedMs] = append(byTime[d.ObservedMs], d)
			}
		}
	}
	var means []validate.Distances
	for _, ms := range slices.Sorted(maps.Keys(byTime)) {
		mean, n := validate.Distances{ObservedMs: ms}, float64(len(byTime[ms]))
		for _, d := range byTime[ms] {
			mean.KS += d.KS / n
			mean.Limit += d.Limit / n
			mean.SeedMean += d.SeedMean / n
			mean.SeedStd += d.SeedStd / n
			mean.Surrogate += d.Surrogate / n
		}
		means = append(means, mean)
	}
	return means
}

// The marks that follow a score in a table.
const (
	failMark          = "FAIL"
	inconclusiveMark  = "?"
	uninformativeMark = "~"
)

// rateTable has a row for each population.
func rateTable(pops []population, candidate string) Table {
	t := Table{Header: []string{"population", "neurons", "golden Hz", candidate + " Hz"}, Align: "lrrr"}
	for _, pop := range pops {
		t.Add(pop.Name, Count(pop.Neurons), fmt.Sprintf("%.2f", pop.GoldenRateHz), fmt.Sprintf("%.2f", pop.RateHz))
	}
	return t
}

// scoreTable adds the scores to rateTable, and explains the marks that it used.
func scoreTable(pops []population, candidate string) (t Table, marks string) {
	t = rateTable(pops, candidate)
	used := map[string]bool{}
	for m, measure := range measures {
		t.Header, t.Align = append(t.Header, measure.short()+" KS/limit"), t.Align+"l"
		for i, pop := range pops {
			cell, mark := scoreCell(pop.scores[m])
			t.Rows[i], used[mark] = append(t.Rows[i], strings.TrimSpace(cell+" "+mark)), true
		}
	}
	if used[uninformativeMark] {
		marks += " " + uninformativeMark + " says nothing beyond the rates at this duration."
	}
	if used[inconclusiveMark] {
		marks += " " + inconclusiveMark + " has too little data to judge."
	}
	return t, strings.TrimSpace(marks)
}

func scoreCell(s validate.Score) (cell, mark string) {
	cell = fmt.Sprintf("%.3f/%.3f", s.KS, s.Limit)
	if s.Limit == 0 {
		cell = fmt.Sprintf("%.3f/none ", s.KS)
	}
	switch {
	case s.Verdict == validate.Fail:
		return cell, failMark
	case s.Verdict == validate.Inconclusive:
		return cell, inconclusiveMark
	case s.Uninformative:
		return cell, uninformativeMark
	}
	return cell, ""
}

// sensitivityTable says what each population's scores could have caught.
func sensitivityTable(pops []population) *Table {
	t := &Table{Header: []string{"population"}, Align: "l"}
	for _, m := range measures {
		t.Header = append(t.Header, m.short())
	}
	for _, pop := range pops {
		row := []any{pop.Name}
		for _, s := range pop.scores {
			switch {
			case s.Detectable == 0 || s.Detectable >= 1:
				row = append(row, "none")
			case s.DetectablePercent > 0:
				row = append(row, fmt.Sprintf("%s%% (KS %.3f)", Number(s.DetectablePercent), s.Detectable))
			default:
				row = append(row, fmt.Sprintf("KS %.3f", s.Detectable))
			}
		}
		t.Add(row...)
	}
	return t
}

// capital starts a sentence of our own words.
func capital(s string) string {
	if s == "" {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
