package report

import (
	"fmt"
	"strings"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// The marks that follow a score in a table.
const (
	failMark          = "FAIL"
	inconclusiveMark  = "?"
	uninformativeMark = "~"
)

// scoreTable has a row for each population, and explains the marks that it used.
func scoreTable(pops []population) (t Table, marks string) {
	t = Table{Header: []string{"population", "neurons"}, Align: "lr"}
	for _, pop := range pops {
		t.Add(pop.Name, prose.Count(pop.Neurons))
	}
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
				row = append(row, fmt.Sprintf("%s%% (KS %.3f)", prose.Number(s.DetectablePercent), s.Detectable))
			default:
				row = append(row, fmt.Sprintf("KS %.3f", s.Detectable))
			}
		}
		t.Add(row...)
	}
	return t
}
