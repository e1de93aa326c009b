package report

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
	"github.com/spikefit/spikefit/validate/theory"
)

// A Comparison is the verdict on a chip or a recording. Its JSON form is
// report.json.
type Comparison struct {
	Subject
	Recording []string `json:"recording,omitempty"` // the files, if no chip was run
	*validate.Result
	*Fitness                      // nil for a recording
	Causes    []validate.Cause    `json:"causes,omitzero"`     // nil unless they were asked for
	Diagnosis *validate.Diagnosis `json:"diagnosis,omitempty"` // of a failure whose causes were asked for
	Theory    *theory.Result      `json:"theory,omitempty"`
}

// AllWarnings returns those of the comparison and of the chip.
func (c *Comparison) AllWarnings() []string {
	if c.Result.Chip == nil {
		return c.Warnings
	}
	return slices.Concat(c.Warnings, c.Result.Chip.Warnings)
}

// candidate names what is judged.
func (c *Comparison) candidate() string {
	if c.Result.Chip == nil {
		return "recording"
	}
	return "chip"
}

func (c *Comparison) title() string {
	if c.Result.Chip == nil {
		return "a recording of " + c.networkName()
	}
	return c.Subject.title()
}

// Print writes the opening, the changes, the scores, and the chip's memory, timing and losses.
func (c *Comparison) Print(t Terminal) {
	t.open(c.opening())
	pops := populations(c.Result)
	t.table(changeTable(pops, c.candidate()))
	t.say(c.changeKey())
	if c.Match != nil {
		t.gap()
		t.Fact("Spikes", matchSummary(c.Match))
		t.Fact("First", describeDifference(c.Match.FirstSpike, c.candidate()))
		t.Fact("State", describeDifference(c.Match.FirstState, c.candidate()))
	} else {
		table, marks := scoreTable(pops)
		t.table(table)
		t.say(strings.Join([]string{"KS is the distance from the golden run in rate (FR), irregularity (CV) and correlation (CC).", marks, c.scoreVerdict()}, " "))
		t.gap()
		t.Fact("Baseline", c.baseline())
	}
	if run := c.Result.Chip; run != nil {
		t.Fact("Design", c.design(run.Formats))
		chipRun{run}.print(t)
	}
	if c.Causes != nil {
		t.gap()
		t.say(c.causeSummary())
		if len(c.Causes) > 0 {
			t.table(c.causeTable())
		}
	}
}

// scoreVerdict gives the verdict in the scores' own terms, where it rests on them.
func (c *Comparison) scoreVerdict() string {
	switch {
	case c.WithinPercent > 0:
		return "With --within the scores do not decide."
	case c.Verdict == validate.Pass && !c.Identical:
		return c.Reason + " " + c.Sensitivity
	case c.Verdict == validate.Fail:
		return c.Reason
	}
	return ""
}

func (c *Comparison) baseline() string {
	s := prose.Plural(c.Seeds, "golden run")
	if c.GoldenReused > 0 {
		s += fmt.Sprintf(" (%d reused)", c.GoldenReused)
	}
	return fmt.Sprintf("%s from seed %d; %s", s, c.Seed, c.times())
}

// WriteHTML writes report.html.
func (c *Comparison) WriteHTML(w io.Writer) error {
	all := populations(c.Result)
	pops := drawn(all)
	lead, changes := c.changeBlocks(all, pops)
	p := &page{Opening: c.opening(), Lead: &lead, Version: c.Program}
	p.Opening.say("Scale", ScaleNote(c.Network.Scale))
	p.add("Warnings", warningBlocks(c.AllWarnings())...)
	p.add("Changes", changes...)
	if c.Causes != nil {
		p.add("Causes", c.causeBlocks()...)
	}
	if c.Match != nil {
		p.add("Spike by spike", c.matchBlock())
	} else {
		p.add("Scores", c.scoreBlocks(all, pops)...)
	}
	p.add("Spikes", block{
		Text:    "Each speck is a spike of one of a few neurons of each population. " + c.rasterAdvice(),
		Figures: rasterFigures(pops, c.candidate()),
	})
	p.add("Distributions", c.distributionBlock(pops))
	if c.Match == nil {
		p.add("Observation time", c.convergenceBlocks(all, pops)...)
	}
	if c.Theory != nil {
		p.add("Theory", theoryBlocks(c.Theory)...)
	}
	if run := c.Result.Chip; run != nil {
		p.Tiles = chipRun{run}.tiles()
		chipRun{run}.addSections(p)
	}
	p.add("Setup", append([]block{c.setupBlock()}, c.repeatBlocks()...)...)
	return p.write(w)
}

func scoreName(population, measure string) string {
	return population + " " + strings.ToUpper(measure)
}

// warningBlocks folds away all but the first few warnings.
func warningBlocks(warnings []string) []block {
	const shown = 6
	switch {
	case len(warnings) == 0:
		return nil
	case len(warnings) <= shown+1:
		return []block{{Warnings: warnings}}
	}
	return []block{{Warnings: warnings[:shown]}, {Fold: prose.Count(len(warnings)-shown) + " more", Warnings: warnings[shown:]}}
}

func (c *Comparison) scoreBlocks(all, pops []population) []block {
	who := c.candidate()
	table, marks := scoreTable(all)
	figures := block{
		Text: fmt.Sprintf("The golden model is the network in double precision. Its activity is chaotic, so the %s cannot match it "+
			"spike by spike; it must match in distribution. The Kolmogorov-Smirnov (KS) distance between two distributions is 0 when "+
			"they are equal and 1 when they do not overlap. The %[1]s passes if it is no further from the golden model than chance allows.", who),
		Legend: []legendKey{
			{"dot", blue, who}, {"dot", red, "beyond its limit"}, {"tick", black, "limit"},
			{"area", grey, "between golden seeds (mean ± deviation)"}, {"ring", orange, "golden spikes, shuffled in time"},
		},
		Figures: scoreFigures(pops),
		Caption: "FR is each neuron's firing rate. CV is the irregularity of its spike intervals, from 0 for a clock to 1 for a Poisson " +
			"process. CC is the correlation of two neurons' spike counts in 2 ms bins. Shuffling keeps only the rates, so where the " +
			"orange ring is within the limit, that measure adds nothing at this duration.",
	}
	if slices.ContainsFunc(c.Scores, func(s validate.Score) bool { return s.Verdict == validate.Inconclusive }) {
		figures.Legend = slices.Insert(figures.Legend, 2, legendKey{"ring", blue, "not judged"})
	}
	if c.Result.Chip != nil {
		figures.Caption += " The chip has the golden run's own synapses and input, which other seeds do not, so a limit can lie inside the grey band."
	}
	if len(pops) < len(all) {
		figures.Caption += fmt.Sprintf(" The figures of this page show the %d populations with the worst scores.", len(pops))
	}
	return []block{figures, {Text: c.scoreVerdict(), Table: &table, Caption: marks}, {
		Fold:  "How large a change would have been caught",
		Text:  "The smallest change of every neuron's value, and the KS distance, that would fail in most runs of this duration.",
		Table: sensitivityTable(all),
	}}
}

func (c *Comparison) rasterAdvice() string {
	if c.Match != nil {
		return "The two pictures should be the same."
	}
	return "The two runs should look alike in density and rhythm, but not speck by speck."
}

func (c *Comparison) distributionBlock(pops []population) block {
	b := block{
		Text: "These are the distributions that the scores compare: over neurons for FR and CV, and over pairs of neurons for CC. " +
			"The bins follow from the golden run by the Freedman-Diaconis rule, and far outliers are left off.",
		Legend: []legendKey{{"area", grey, "golden model"}, {"line", blue, c.candidate()}, {"dash", orange, "golden spikes, shuffled in time"}},
	}
	for _, pop := range pops {
		b.Figures = append(b.Figures, histogramFigures(pop)...)
	}
	return b
}

func (c *Comparison) convergenceBlocks(all, pops []population) []block {
	figures := convergenceFigures(all, "")
	if figures == nil {
		return nil
	}
	blocks := []block{{
		Text: "Distances that are due to chance shrink as the observation grows; those that are due to a real change level off. " +
			"A blue line that leaves the grey band suggests a change that a longer run would catch. These are means over the populations.",
		Legend: []legendKey{
			{"line", blue, c.candidate()}, {"line", black, "limit"},
			{"area", grey, "between golden seeds"}, {"dash", orange, "golden spikes, shuffled in time"},
		},
		Figures: figures,
	}}
	if len(pops) > 1 {
		each := block{Fold: "Each population"}
		for _, pop := range pops {
			each.Figures = append(each.Figures, convergenceFigures([]population{pop}, shorten(pop.Name)+": ")...)
		}
		blocks = append(blocks, each)
	}
	return blocks
}

func (c *Comparison) setupBlock() block {
	table := &Table{Align: "ll"}
	if run := c.Result.Chip; run != nil {
		table.Add("network", fmt.Sprintf("%s: %s, %s", c.networkName(), prose.Plural(run.Neurons, "neuron"), prose.Plural(run.Synapses, "synapse")))
		table.Add("chip", c.Subject.Chip.Name+": "+c.design(run.Formats))
	} else {
		table.Add("network", c.networkName())
		table.Add("recording", strings.Join(c.Recording, ", "))
	}
	table.Add("baseline", c.baseline())
	return block{Table: table}
}
