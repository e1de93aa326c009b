package report

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// usualLimit is the change in percent that is suggested for --within.
const usualLimit = 5

const goldenModel = "the golden model (the network in float64)"

func (c *Comparison) opening() opening {
	o := opening{Verdict: strings.ToUpper(string(c.Verdict)), Tone: toneOf(c.Verdict), Subject: c.title(), Summary: c.Summary}
	if run := c.Result.Chip; run != nil {
		o.Verdict, o.Tone = qualify(o.Verdict, o.Tone, Faults(run.Fits(), run.Counters))
		var misfits []string
		for _, e := range run.Misfits {
			misfits = append(misfits, describeMisfit(e)+" It ran with clipped values, and export will refuse it.")
		}
		o.say("Fault", append(misfits, strings.TrimSpace(timingFault(run.Counters)+" "+describeCure(c.Cure)))...)
	}
	o.say("Verdict", c.grounds())
	o.say("Why", c.why()...)
	if d := c.Diagnosis; d != nil {
		o.say("Cure", describeCures(d)...)
	}
	o.Next = c.next()
	return o
}

// grounds says what the verdict rests on. The scores' own words come further down.
func (c *Comparison) grounds() string {
	switch {
	case c.Fitness != nil && !c.Sound && c.Remedy != "": // whose next step is to make it sound
		return c.Reason + " " + c.Remedy
	case c.WithinPercent > 0, c.Match != nil, c.Verdict == validate.Inconclusive, c.Worst() == nil, c.Identical:
		return c.Reason
	case c.Verdict == validate.Pass:
		return fmt.Sprintf("The %s is no further from %s than chance could put another seed. "+
			"That is a coarse test: the intervals say how much may have changed.", c.candidate(), goldenModel)
	}
	var failed []string
	for _, m := range measures {
		if slices.ContainsFunc(c.Scores, func(s validate.Score) bool { return s.Measure == m.id && s.Verdict == validate.Fail }) {
			failed = append(failed, m.plain)
		}
	}
	return fmt.Sprintf("The %s is further from %s than chance could put another seed%s.", c.candidate(), goldenModel, prefixed(", in ", list(failed)))
}

// why says what is known of the cause, or of losses that a pass must not hide.
func (c *Comparison) why() (texts []string) {
	if c.Match != nil {
		texts = append(texts, c.Match.Pattern)
	}
	run := c.Result.Chip
	if run == nil {
		return texts
	}
	lost := otherLosses(run.Counters)
	switch {
	case c.Diagnosis != nil && len(c.Diagnosis.Culprits) > 0:
		for _, culprit := range c.Diagnosis.Culprits {
			texts = append(texts, fmt.Sprintf("It fails because of %s (%s). %s", culprit.Part, culprit.Cause, culprit.Mechanism))
		}
	case c.Verdict != validate.Fail && lost != "" && run.Fits():
		texts = append(texts, "The verdict holds despite "+lost+"; see the warnings.")
	case c.Verdict != validate.Fail:
	case c.Causes != nil:
		texts = append(texts, c.causeSummary())
	case lost != "":
		texts = append(texts, "The run counted "+lost+", which may be the cause; see the warnings.")
	case len(run.Warnings) > 0 && run.Sound():
		texts = append(texts, "This warning may be the cause: "+run.Warnings[0]+".")
	case run.Sound():
		texts = append(texts, "Nothing was dropped or clipped, so the cause lies in how the chip computes, such as in its rounding.")
	}
	return texts
}

func describeCures(d *validate.Diagnosis) (texts []string) {
	if len(d.Cures) == 0 {
		return []string{fmt.Sprintf("None was found in %s: the chip fails even with every limit eased that can be.", prose.Plural(len(d.Trials), "run"))}
	}
	for i, cure := range d.Cures {
		outcome := "passes"
		if cure.Verdict != validate.Pass {
			outcome = "does not fail, though the run is too short to pass it"
		}
		if outcome += " (tried)"; !cure.Sound {
			outcome += ", but is not sound"
		}
		texts = append(texts, fmt.Sprintf("%s %s it %s. %s", []string{"With", "Or with"}[min(i, 1)], list(cure.Settings), outcome, cure.Summary))
	}
	return texts
}

// remedyFlag finds the flag that the remedy of an inconclusive verdict gives a value.
var remedyFlag = regexp.MustCompile(`(--duration|--seeds) (\d[\d.e+]*s|\d+)`)

func (c *Comparison) next() step {
	run, furthest := c.Result.Chip, c.Changes.Furthest()
	var mend []string
	if run != nil {
		if mend = misfitSettings(run.Misfits); c.Cure != nil {
			mend = slices.Concat(mend, c.Cure.Settings)
		}
	}
	switch {
	case c.Diagnosis != nil && len(c.Diagnosis.Cures) > 0:
		return c.suggest("Take the cure:", "compare", setFlag(c.Diagnosis.Cures[0].Settings)...)
	case mend != nil:
		return c.suggest("Make it sound:", "compare", setFlag(mend)...)
	case c.Verdict == validate.Inconclusive:
		return c.remedyStep()
	case run == nil, !run.Fits(), c.Verdict == validate.Fail && c.Causes != nil:
		return step{}
	case c.Verdict == validate.Fail:
		return c.suggest("Find the cause, and try its cure:", "compare", "--explain")
	case c.WithinPercent == 0 && c.Match == nil && furthest != nil && furthest.Reach() > usualLimit:
		return c.suggest("Hold every change to a limit of your choice:", "compare", "--within", fmt.Sprint(usualLimit, "%"))
	}
	return c.suggest("Write its memories:", "export")
}

func (c *Comparison) remedyStep() step {
	if flag := remedyFlag.FindStringSubmatch(c.Remedy); flag != nil && c.Result.Chip != nil {
		return c.suggest(c.Remedy, "compare", flag[1:]...)
	}
	return step{Purpose: c.Remedy}
}
