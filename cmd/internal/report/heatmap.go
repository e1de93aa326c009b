package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/validate"
)

// mostMaps bounds the heat maps of a study of more than two keys.
const mostMaps = 24

// mapBlock lays the designs out by the first two keys, with one map for each
// combination of the others.
func mapBlock(r *explore.Result) block {
	rows, cols, shown := explore.Axis{Values: []string{""}}, r.Axes[0], 1
	if len(r.Axes) > 1 {
		rows, cols, shown = r.Axes[0], r.Axes[1], 2
	}
	b := block{Text: "Each cell has a design's largest real change, or else a bound on all. Blue passes, red fails (✗), " +
		"yellow is unsound or rejected (!) and grey is undecided. An empty cell was not run."}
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
	cell := gridCell{Text: shortChange(d.Change), Hint: name + ": " + standing(d) + ". " + d.Reason, Fill: shade(grey, 1)}
	switch {
	case !d.Ran():
		cell.Text = word(d.Verdict)
	case d.Verdict == validate.Fail:
		cell.Text, cell.Fill = "✗ "+cell.Text, shade(red, 0.35+math.Log10(max(d.Error, 1))/2)
	case d.Verdict == validate.Inconclusive:
		cell.Text = inconclusiveMark + " " + cell.Text
	case !d.Sound || d.Rejected:
		cell.Text, cell.Fill = "! "+cell.Text, shade(orange, 0.7)
	default:
		cell.Text, cell.Fill = cmp.Or(cell.Text, "pass"), shade(blue, 0.65-0.45*min(d.Error, 1))
	}
	return cell
}
