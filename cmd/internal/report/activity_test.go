package report

import (
	"image/color"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"

	"github.com/spikefit/spikefit/validate"
)

// inked draws a figure, and returns what a reader would take from its axes: the
// corners of lines and areas, and the centres of dots, that have one colour.
func inked(f figure, ink color.Color) (points plotter.XYs) {
	var tape recorder.Canvas
	canvas := draw.NewCanvas(&tape, vg.Length(f.width), vg.Length(f.height))
	f.plot.Draw(canvas)
	data, x, y := f.plot.DataCanvas(canvas), f.plot.X, f.plot.Y
	var current color.Color
	for _, action := range tape.Actions {
		var path vg.Path
		switch a := action.(type) {
		case *recorder.SetColor:
			current = a.Color
		case *recorder.Stroke:
			path = a.Path
		case *recorder.Fill:
			path = a.Path
		}
		for _, part := range path {
			if at := part.Pos.Sub(data.Min); current == ink && part.Type != vg.CloseComp {
				points = append(points, plotter.XY{
					X: x.Min + (x.Max-x.Min)*float64(at.X/data.Size().X),
					Y: y.Min + (y.Max-y.Min)*float64(at.Y/data.Size().Y),
				})
			}
		}
	}
	return points
}

// wantInk demands that a colour touches some points, given as x, y, x, y...
func wantInk(t *testing.T, f figure, what string, ink color.Color, xy ...float64) {
	t.Helper()
	points := inked(f, ink)
	for want := range slices.Chunk(xy, 2) {
		if !slices.ContainsFunc(points, func(p plotter.XY) bool { return math.Hypot(p.X-want[0], p.Y-want[1]) < 1e-9 }) {
			t.Errorf("%q does not show %s at %v", f.plot.Title.Text, what, want)
		}
	}
}

// scored returns a population with a score for each measure, by its number.
func scored(name string, score func(m float64) validate.Score) population {
	pop := population{Population: validate.Population{Name: name}}
	for m := range measures {
		pop.scores = append(pop.scores, score(float64(m)))
	}
	return pop
}

func TestEachRasterShowsItsOwnRun(t *testing.T) {
	raster := func(row int, ms float64) validate.Raster {
		return validate.Raster{Rows: 4, ToMs: 100, Row: []int{row}, TimeMs: []float64{ms}}
	}
	figures := rasterFigures([]population{
		{Population: validate.Population{Name: "E", GoldenRaster: raster(0, 10), Raster: raster(1, 20)}},
		{Population: validate.Population{Name: "I", GoldenRaster: raster(2, 30), Raster: raster(3, 40)}},
	}, "chip")
	if a, b := figures[0].plot.Title.Text, figures[1].plot.Title.Text; a != "Golden model" || b != "Chip" {
		t.Errorf("the rasters are called %q and %q", a, b)
	}
	wantInk(t, figures[0], "the golden spikes", black, 10, 0.375, 30, -1.125)
	wantInk(t, figures[1], "the chip's spikes", blue, 20, 0.125, 40, -1.375)
}

func TestEachHistogramShowsItsOwnRun(t *testing.T) {
	figures := histogramFigures(scored("E", func(m float64) validate.Score {
		return validate.Score{Histogram: validate.Histogram{
			Start: 10, Width: 2, Golden: []float64{m + 1, m + 2}, Candidate: []float64{m + 3, m + 4}, Surrogate: []float64{m + 5, m + 6},
		}}
	}))
	for i := range measures {
		f, m := figures[i], float64(i)
		wantInk(t, f, "the golden run", grey, 10, m+1, 14, m+2)
		wantInk(t, f, "the chip", blue, 10, m+3, 14, m+4)
		wantInk(t, f, "the shuffled spikes", orange, 10, m+5, 14, m+6)
	}
}

func TestScoresStandAgainstTheirLimits(t *testing.T) {
	pop := func(name string, verdict validate.Verdict, ks float64) population {
		return scored(name, func(m float64) validate.Score {
			return validate.Score{Verdict: verdict, Distances: validate.Distances{KS: ks + m/100, Limit: 0.3, SeedMean: 0.1, SeedStd: 0.04, Surrogate: 0.7}}
		})
	}
	figures := scoreFigures([]population{pop("E", validate.Pass, 0.2), pop("I", validate.Fail, 0.5)})
	for i := range measures {
		f, m := figures[i], float64(i)
		wantInk(t, f, "the score that passes", blue, 0.2+m/100, 0)
		wantInk(t, f, "the score that fails", red, 0.5+m/100, -1)
		wantInk(t, f, "the limits", black, 0.3, 0.38, 0.3, -1.38)
		wantInk(t, f, "the seeds' band", grey, 0.06, -0.3, 0.14, 0.3)
		wantInk(t, f, "the shuffled spikes", orange, 0.7, 0, 0.7, -1)
	}
}

func TestConvergenceAveragesThePopulationsThatHaveALimit(t *testing.T) {
	pop := func(size float64) population {
		return scored("E", func(float64) validate.Score {
			at := func(ms, k float64) validate.Distances {
				return validate.Distances{ObservedMs: ms, KS: 0.1 * k, Limit: 0.15 * k, SeedMean: 0.06 * k, SeedStd: 0.01 * k, Surrogate: 0.2 * k}
			}
			return validate.Score{Convergence: []validate.Distances{at(1000, size), at(2000, size/2)}}
		})
	}
	cv := convergenceFigures([]population{pop(1), pop(3), pop(0)}, "")[1]
	wantInk(t, cv, "the chip", blue, 1, 0.2, 2, 0.1)
	wantInk(t, cv, "the limit", black, 1, 0.3, 2, 0.15)
	wantInk(t, cv, "the seeds' band", grey, 1, 0.1, 1, 0.14, 2, 0.05, 2, 0.07)
	wantInk(t, cv, "the shuffled spikes", orange, 1, 0.4, 2, 0.2)
}

func TestTheWorstPopulationsAreDrawn(t *testing.T) {
	var all []population
	for i := range mostDrawn + 2 {
		all = append(all, scored(string(rune('A'+i)), func(m float64) validate.Score {
			return validate.Score{Distances: validate.Distances{KS: m * math.Abs(float64(i)-4.5), Limit: 1}}
		}))
	}
	if got, want := names(drawn(all)), slices.Delete(names(all), 4, 6); !slices.Equal(got, want) {
		t.Errorf("drew %v, want %v", got, want)
	}
}

func TestChangesAreDrawnWithTheirIntervalsAndColouredByTheLimit(t *testing.T) {
	pop := func(name string, percent, low, high validate.Percent) population {
		rate := validate.Change{Measure: validate.FR, Percent: percent, Low: low, High: high, Real: true}
		return population{Population: validate.Population{Name: name}, changes: validate.Changes{rate, {Absent: true}, {Absent: true}}}
	}
	f := changeFigures([]population{pop("in", 1, 0.5, 1.5), pop("out", -9, -10, -8), pop("open", 2, 1, 3)}, 2)[0]
	wantInk(t, f, "inside", blue, 0.5, 0, 1.5, 0, 1, 0)
	wantInk(t, f, "outside", red, -10, -1, -8, -1, -9, -1)
	wantInk(t, f, "undecided", orange, 1, -2, 3, -2, 2, -2)
	wantInk(t, changeFigures([]population{pop("far", 900, 800, 1000)}, 0)[0], "a large change", red, 800, 0, 900, 0)
}
