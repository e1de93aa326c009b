package report

import (
	"cmp"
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
	title, plain  string
	axis, density string
}

func (m measure) short() string { return strings.ToUpper(string(m.id)) }

var measures = []measure{
	{validate.FR, "Firing rate (FR)", "firing rates", "firing rate (Hz)", "density (1/Hz)"},
	{validate.CV, "Irregularity (CV)", "irregularity", "CV of spike intervals (no unit)", "density (no unit)"},
	{validate.CC, "Correlation (CC)", "correlations", "correlation of a pair (no unit)", "density (no unit)"},
}

const (
	ksAxis = "KS distance (0 to 1)"
	// mostDrawn is the number of populations that figures have room for.
	mostDrawn = 16
)

// A population is one population's results, with its scores in the order of
// measures and its changes in that of changeTitles.
type population struct {
	validate.Population
	scores  []validate.Score
	changes validate.Changes
}

func populations(r *validate.Result) []population {
	var all []population
	for i, scores := range slices.Collect(slices.Chunk(r.Scores, len(measures))) {
		all = append(all, population{r.Populations[i], scores, r.Changes[i*len(changeTitles):][:len(changeTitles)]})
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
		p := newPlot(measure.title, ksAxis, "")
		for i, pop := range pops {
			s, y := pop.scores[m], -float64(i)
			if s.SeedMean > 0 {
				p.Add(area(box(max(s.SeedMean-s.SeedStd, 0), y-0.3, s.SeedMean+s.SeedStd, y+0.3), grey))
			}
			if s.Limit > 0 {
				p.Add(line(plotter.XYs{{X: s.Limit, Y: y - 0.38}, {X: s.Limit, Y: y + 0.38}}, black, 1.4))
			}
			if s.Surrogate > 0 {
				p.Add(rings(plotter.XYs{{X: s.Surrogate, Y: y}}, orange))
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
		p := newPlot(title, "time (ms)", "neurons, by population")
		for i, pop := range pops {
			r, top := raster(pop), 0.5-float64(i)
			if i%2 == 0 {
				p.Add(area(box(r.FromMs, top-1, r.ToMs, top), shade(grey, 0.4)))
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
		draw("Golden model", func(p population) validate.Raster { return p.GoldenRaster }, black),
		draw(capital(candidate), func(p population) validate.Raster { return p.Raster }, blue),
	}
}

// histogramFigures overlays the distributions of each measure in one population.
func histogramFigures(pop population) []figure {
	var figures []figure
	for m, measure := range measures {
		s := pop.scores[m]
		h := s.Histogram
		p := newPlot(shorten(pop.Name)+": "+measure.short(), measure.axis, measure.density)
		if s.Verdict == validate.Fail && s.Limit > 0 {
			p.Title.Text += " fails"
			p.Title.TextStyle.Color = red
		}
		if len(h.Golden) > 0 {
			p.Add(area(staircase(h.Start, h.Width, h.Golden), grey))
		}
		if len(h.Surrogate) > 0 {
			p.Add(dashed(staircase(h.Start, h.Width, h.Surrogate), orange))
		}
		if len(h.Candidate) > 0 {
			p.Add(line(staircase(h.Start, h.Width, h.Candidate), blue, 1.2))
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
		p := newPlot(prefix+measure.title, "observed time (s)", ksAxis)
		slices.Reverse(high)
		p.Add(area(slices.Concat(low, high), grey), line(limit, black, 1.2))
		if measure.id != validate.FR {
			p.Add(dashed(surrogate, orange))
		}
		p.Add(line(candidate, blue, 1.2), dots(candidate, blue))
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
