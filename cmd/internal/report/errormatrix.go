package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate/theory"
)

// theoryBlocks shows the mean-field errors of the chip's weights.
func theoryBlocks(r *theory.Result) []block {
	if r.Chip == nil || len(r.Pairs) == 0 {
		return nil
	}
	blocks := []block{{
		Text: "A neuron's firing follows from the mean and the variance of its input. Mean-field theory predicts how much coarse " +
			"weights change these two: their average over a population, and their spread across it. It looks at the weights alone.",
	}, {Text: r.Chip.Text}}
	if len(r.Populations) > mostDrawn {
		return append(blocks, block{Caption: "There are too many populations to draw; report.json has the error of each pair."})
	}
	return append(blocks, block{
		Grids:   errorGrids(r, func(p theory.Pair) theory.Coarse { return *p.Chip }),
		Caption: "Each cell is the change in what one population gives another, in percent of the value with coarse weights. Empty cells have no synapses.",
	}, block{
		Fold:  "With only one weight for each projection",
		Text:  r.OneValue.Text,
		Grids: errorGrids(r, func(p theory.Pair) theory.Coarse { return p.OneValue }),
	})
}

// errorGrids returns a matrix of targets by sources for each measure.
func errorGrids(r *theory.Result, weights func(theory.Pair) theory.Coarse) []grid {
	var sources, targets []string
	for _, p := range r.Populations {
		if slices.ContainsFunc(r.Pairs, func(pair theory.Pair) bool { return pair.From == p.Name }) {
			sources = append(sources, p.Name)
		}
		if slices.ContainsFunc(r.Pairs, func(pair theory.Pair) bool { return pair.To == p.Name }) {
			targets = append(targets, p.Name)
		}
	}
	var grids []grid
	for m, name := range theory.MeasureNames() {
		g := newGrid("Error of the "+name+" (%)", "to", targets, "from", sources)
		for _, pair := range r.Pairs {
			e := float64(weights(pair).Errors[m])
			g.Cells[slices.Index(targets, pair.To)][slices.Index(sources, pair.From)] = gridCell{
				Text: errorPercent(e),
				Hint: fmt.Sprintf("%s to %s: %s", pair.From, pair.To, prose.Percent(e)),
				Fill: shade(orange, 0.08+max(0, math.Log10(e)+3)/3), // from 0.1% to 100%
			}
		}
		grids = append(grids, g)
	}
	return grids
}

func errorPercent(e float64) string {
	switch {
	case math.IsInf(e, 0):
		return "∞"
	case e < 0.1:
		return fmt.Sprintf("%.2f", 100*e)
	}
	return prose.Number(100 * e)
}
