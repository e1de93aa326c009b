package report

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

func (c *Comparison) causeSummary() string {
	var failing []string
	for _, cause := range c.Causes {
		if cause.Verdict == validate.Fail {
			failing = append(failing, cause.Name)
		}
	}
	switch {
	case len(c.Causes) == 0:
		return "The chip does not depart from the golden model."
	case len(failing) > 0:
		return "Each of the chip's limits was run alone. These fail by themselves: " + strings.Join(failing, ", ") + "."
	case c.Verdict == validate.Fail:
		return "Each of the chip's limits was run alone. None fails by itself, so the damage comes from several together."
	}
	return "Each of the chip's limits was run alone. None fails, and the order of those that pass says little."
}

// effectName says what a cause's Effect is, as a percentage.
func (c *Comparison) effectName() string {
	if c.WithinPercent > 0 {
		return fmt.Sprintf("furthest interval (%% of %g%%)", c.WithinPercent)
	}
	if c.Match != nil {
		return "spikes without a match (%)"
	}
	return "worst score (% of its limit)"
}

func (c *Comparison) causeTable() Table {
	t := Table{Header: []string{"limit, alone", "verdict", c.effectName(), "where", "largest rate change"}, Align: "llrlr"}
	for _, cause := range c.Causes {
		where := scoreName(cause.Population, string(cause.Measure))
		if cause.Identical {
			where = "no spike changed"
		}
		t.Add(cause.Name, word(cause.Verdict), prose.Number(100*cause.Effect), where, fmt.Sprintf("%+.1f%%", cause.RateChangePercent))
	}
	return t
}

func (c *Comparison) causeBlocks() []block {
	if len(c.Causes) == 0 {
		return []block{{Text: c.causeSummary()}}
	}
	p := newPlot("Effect of each limit alone", c.effectName(), "")
	var names, notes []string
	for i, cause := range c.Causes {
		fill := blue
		switch cause.Verdict {
		case validate.Fail:
			fill = red
		case validate.Inconclusive:
			fill, notes = grey, append(notes, cause.Name+": "+cause.Reason)
		}
		p.Add(area(box(0, -float64(i)-0.3, 100*cause.Effect, -float64(i)+0.3), fill))
		names = append(names, cause.Name)
	}
	if c.Match == nil || c.WithinPercent > 0 {
		p.Add(line(plotter.XYs{{X: 100, Y: 0.5}, {X: 100, Y: 0.5 - float64(len(names))}}, black, 1.2))
	}
	p.X.Min, p.X.Max = 0, max(p.X.Max*1.05, 1)
	nameRows(p, names)
	table := c.causeTable()
	blocks := []block{{
		Text:    c.causeSummary(),
		Figures: []figure{{p, half, 62 + 15*float64(len(names))}},
		Table:   &table,
		Caption: strings.Join(notes, " "),
	}}
	if c.Diagnosis == nil {
		return blocks
	}
	trials := &Table{Header: []string{"the whole chip with", "verdict", "change"}, Align: "lll"}
	for _, t := range c.Diagnosis.Trials {
		trials.Add(strings.Join(t.Settings, ", "), word(t.Verdict), t.Summary)
	}
	return append(blocks, block{Heading: "Cures that were tried", Table: trials})
}
