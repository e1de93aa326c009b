package report

import (
	"image/color"
	"io"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/fixedpoint/lut"
)

// WriteTablePlot draws a weight table as an SVG file: a stem for the share of
// each value, over a histogram of the weights.
func WriteTablePlot(w io.Writer, title string, weights *lut.Distribution, values, shares []float64) error {
	p := newPlot(title, "weight (pA)", "share of the weights (%)")
	p.BackgroundColor = color.White

	var stems plotter.XYs
	for i, v := range values {
		stems = append(stems, plotter.XY{X: v}, plotter.XY{X: v, Y: 100 * shares[i]}, plotter.XY{X: v})
	}
	line, err := plotter.NewLine(stems)
	if err != nil {
		return err
	}
	line.Color, line.Width = blue, 1.5

	histogram := weightHistogram(weights, values, 100*slices.Max(shares))
	p.Add(histogram, line)
	p.Legend.Add("weights (scaled to fit)", histogram)
	p.Legend.Add("table", line)
	p.Legend.Padding = 4
	p.Y.Max *= 1.2 // room for the legend
	return writeSVG(w, p, 480, 280)
}

// weightHistogram covers the values and four deviations around the mean. Its
// highest bar has the given height.
func weightHistogram(weights *lut.Distribution, values []float64, height float64) *plotter.Histogram {
	const bars = 80
	whole := weights.Effect(&lut.Table{Values: []float64{0}}, false)
	low := min(values[0], whole.OriginalMean-4*whole.OriginalStd)
	high := max(values[len(values)-1], whole.OriginalMean+4*whole.OriginalStd)
	if low == high {
		low, high = low-1, high+1
	}
	// The first and last bin of this table take what lies outside.
	width := (high - low) / (bars - 1)
	grid := &lut.Table{Values: []float64{low - width}}
	for i := range bars + 1 {
		grid.Values = append(grid.Values, low+float64(i)*width)
		grid.Edges = append(grid.Edges, low+(float64(i)-0.5)*width)
	}
	shares := weights.Effect(grid, false).Shares[1 : bars+1]
	h := &plotter.Histogram{Width: width, FillColor: grey}
	for i, share := range shares {
		if share > 0 {
			h.Bins = append(h.Bins, plotter.HistogramBin{Min: grid.Edges[i], Max: grid.Edges[i+1], Weight: height * share / slices.Max(shares)})
		}
	}
	return h
}
