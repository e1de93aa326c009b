package report

import (
	"fmt"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

func (c *Comparison) matchBlock() block {
	facts := &Table{Align: "ll"}
	facts.Add("spikes", matchSummary(c.Match))
	if d := c.Match.FirstSpike; d != nil {
		facts.Add("first spike that differs", describeDifference(d, c.candidate()))
	}
	if d := c.Match.FirstState; d != nil {
		facts.Add("first state that differs", fmt.Sprintf("%s (tolerances %s mV and %s pA; this points to the cause and does not decide)",
			describeDifference(d, c.candidate()), prose.Number(c.Match.ToleranceMV), prose.Number(c.Match.TolerancePA)))
	}
	return block{
		Text: "Nothing in this network is random, so there is no noise between seeds to allow for. Each spike of the golden model, " +
			"which is the network in double precision, must have its match in the " + c.candidate() + ".",
		Table: facts,
	}
}

func matchSummary(m *validate.Match) string {
	return fmt.Sprintf("%s match within %s (the largest shift is %s); %s missing, %s extra",
		prose.Count(m.Matched), prose.ModelTime(m.ToleranceMs), prose.ModelTime(m.MaxShiftMs), prose.Count(m.Missing), prose.Count(m.Extra))
}

// describeDifference returns nothing for nil.
func describeDifference(d *validate.Difference, candidate string) string {
	if d == nil {
		return ""
	}
	where := fmt.Sprintf("step %d (%.10g ms), %s:%d", d.Step, d.TimeMs, d.Population, d.Neuron)
	unit := "pA"
	switch {
	case d.Variable == "spike" && d.Golden > 0:
		return where + ": a spike in the golden model only"
	case d.Variable == "spike":
		return where + ": a spike in the " + candidate + " only"
	case d.Variable == "voltage":
		unit = "mV"
	}
	return fmt.Sprintf("%s: %s %.6g %s in the golden model and %.6g %[4]s in the %[6]s", where, d.Variable, d.Golden, unit, d.Candidate, candidate)
}
