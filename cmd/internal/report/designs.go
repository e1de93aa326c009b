package report

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// standing is a design's verdict in a table, with all that it must not hide.
func standing(d explore.Design) string {
	switch {
	case !d.Ran():
		return word(d.Verdict)
	case d.Rejected:
		return "rejected"
	case !d.Fits:
		return word(d.Verdict) + ", no fit"
	case !d.Sound:
		return word(d.Verdict) + ", unsound"
	}
	return word(d.Verdict)
}

var shortNames = map[validate.Measure]string{validate.FR: "rate", validate.FRSpread: "spread", validate.CV: "CV"}

// shortChange gives a design's change as in "E rate -97%", or as "<4.1%" if none is real.
func shortChange(c validate.Change) string {
	switch {
	case c.Real:
		return fmt.Sprintf("%s %s %v", c.Population, shortNames[c.Measure], c.Percent)
	case !c.Measured() || !c.High.Finite():
		return ""
	case c.Reach() == 0:
		return "none"
	}
	return "<" + strings.TrimPrefix(validate.Percent(c.Reach()).String(), "+")
}

const overrunMark = "(over)"

func designTable(axes []explore.Axis, designs []explore.Design) Table {
	var t Table
	for _, axis := range axes {
		t.Header = append(t.Header, axis.Key)
	}
	t.Header = append(t.Header, "verdict", "change", "score", "memory (bit)", "cycles")
	t.Align = strings.Repeat("l", len(axes)) + "llrrr"
	for _, d := range designs {
		cells := []string{standing(d), shortChange(d.Change), "", "", ""}
		if d.Scored() {
			cells[2] = prose.Percent(d.Error)
		}
		if d.Ran() {
			cells[3], cells[4] = prose.Count(d.BitsTotal), prose.Count(d.CyclesMax)
		}
		if d.Counters.Overruns > 0 {
			cells[4] += " " + overrunMark
		}
		t.Rows = append(t.Rows, slices.Concat(d.Values, cells))
	}
	return t
}

// baseRow is a row of designTable.
func baseRow(b *explore.Base) []string {
	return append(slices.Clone(b.Values), "not run", "", "", prose.Count(b.BitsTotal), "")
}

// scoreMeaning says what a design's Error is, as a percentage.
func scoreMeaning(r *explore.Result) string {
	switch {
	case r.WithinPercent > 0:
		return fmt.Sprintf("the furthest reach of an interval, in percent of the %g%% allowed", r.WithinPercent)
	case bySpikes(r.Designs):
		return "the percentage of spikes without a match in the golden model"
	}
	return "the distance from the golden model, in percent of the most that passes"
}

func bySpikes(designs []explore.Design) bool {
	return slices.ContainsFunc(designs, func(d explore.Design) bool { return d.Measure == explore.BySpikes })
}

// tableKey explains the table of some of a result's designs.
func tableKey(r *explore.Result, designs []explore.Design) string {
	key := "The change is the largest that is shown to be real, or else a bound on all. The score is " + scoreMeaning(r) + "."
	for _, mark := range []struct {
		has     func(explore.Design) bool
		meaning string
	}{
		{func(d explore.Design) bool { return d.Ran() && !d.Counters.OnTime() }, "An unsound design drops spikes, serves them late or overruns."},
		{func(d explore.Design) bool { return d.Counters.Overruns > 0 }, overrunMark + " marks one whose longest step overran its budget of cycles."},
		{func(d explore.Design) bool { return d.Rejected }, "A rejected design passed, but not again on fresh seeds."},
	} {
		if slices.ContainsFunc(designs, mark.has) {
			key += " " + mark.meaning
		}
	}
	return key
}

func designInk(d explore.Design) color.NRGBA {
	switch {
	case d.Verdict == validate.Fail:
		return red
	case d.Verdict == validate.Pass && d.Sound && !d.Rejected:
		return blue
	}
	return orange
}

var designLegend = []legendKey{{"dot", blue, "passes"}, {"dot", orange, "undecided, unsound or rejected"}, {"dot", red, "fails"}}

// designChangeBlock draws the change of each design, or of those around the best
// if there are many. It returns nil if none has one.
func designChangeBlock(r *explore.Result, best *explore.Design) *block {
	const mostRows = 16
	designs := filter(r.Designs, func(d explore.Design) bool { return d.Change.Measured() })
	if len(designs) == 0 {
		return nil
	}
	slices.SortStableFunc(designs, func(a, b explore.Design) int { return cmp.Compare(a.BitsTotal, b.BitsTotal) })
	b := &block{Legend: append(slices.Clip(designLegend), legendKey{"line", black, "95% interval"})}
	isBest := func(d explore.Design) bool { return best != nil && slices.Equal(d.Values, best.Values) }
	if first := len(designs) - mostRows; first > 0 {
		if i := slices.IndexFunc(designs, isBest); i >= 0 {
			first = min(max(i-mostRows/2, 0), first)
		}
		b.Caption = fmt.Sprintf("These are %d of %d designs, by rising memory.", mostRows, len(designs))
		designs = designs[first:][:mostRows]
	}
	var keys []string
	for _, axis := range r.Axes {
		keys = append(keys, axis.Key)
	}
	var labels plot.ConstantTicks
	var changes validate.Changes
	for i, d := range designs {
		label := fmt.Sprintf("%s  (%s):  %s", strings.Join(d.Values, " / "), prose.Bits(d.BitsTotal), shortChange(d.Change))
		if isBest(d) {
			label = "best:  " + label
		}
		labels, changes = append(labels, plot.Tick{Value: -float64(i), Label: label}), append(changes, d.Change)
	}
	p := newPlot("The largest change of each design, by "+strings.Join(keys, " / "), "change from the golden model (%)", "")
	drawChanges(p, make([]string, len(designs)), changes, changes, r.WithinPercent, func(i int) color.NRGBA { return designInk(designs[i]) })
	p.Y.Tick.Marker = labels
	b.Figures = []figure{{p, wide, 62 + 12*float64(len(designs))}}
	return b
}
