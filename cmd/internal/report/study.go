package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A Study says what a sweep or a search was run on.
type Study struct {
	Subject
	Seed  uint64 `json:"seed"`
	Seeds int    `json:"seeds"`
}

// mostPrinted is the number of designs that the terminal has room for.
const mostPrinted = 64

func filter(designs []explore.Design, keep func(explore.Design) bool) []explore.Design {
	return slices.DeleteFunc(slices.Clone(designs), func(d explore.Design) bool { return !keep(d) })
}

func nameOf(r *explore.Result, d explore.Design) string { return strings.Join(r.Settings(d), " ") }

// smallest introduces the best design of a study, beside the baseline.
func smallest(r *explore.Result, d explore.Design, sound bool) string {
	kind := "design that passes"
	if sound && !r.AllowLosses {
		kind += " and is sound"
	}
	text := fmt.Sprintf("%s is the smallest %s. It takes %s", nameOf(r, d), kind, prose.Bits(d.BitsTotal))
	if r.Base != nil {
		text += ", " + saving(r.Base, d)
	}
	if !sound && !r.AllowLosses {
		text += ". No design that passes is sound in all its runs"
	}
	return text + "."
}

func saving(base *explore.Base, d explore.Design) string {
	share, way := float64(d.BitsTotal)/float64(base.BitsTotal)-1, "less"
	switch {
	case share == 0:
		return "as much as the baseline"
	case share > 0:
		way = "more"
	}
	return fmt.Sprintf("%s %s than the baseline's %s", prose.Percent(math.Abs(share)), way, prose.Bits(base.BitsTotal))
}

// changeOf says what changed in a design.
func changeOf(o explore.Outcome) string {
	if !o.Change.Measured() {
		return ""
	}
	return validate.Changes{o.Change}.Summary()
}

// caveat says what speaks against a design although it passed and is sound, or nothing.
func caveat(o explore.Outcome) string {
	var doubts []string
	if lost := otherLosses(o.Counters); lost != "" {
		doubts = append(doubts, "It passes despite "+lost+".")
	}
	if o.ScoresFail {
		doubts = append(doubts, "Without --within it would fail; compare shows why.")
	}
	return strings.Join(doubts, " ")
}

// faultOf names a design's fault of timing and its cure, or nothing.
func faultOf(o explore.Outcome) string {
	if o.Needs == "" {
		return ""
	}
	return timingFault(o.Counters) + " " + describeCure(&validate.Cure{Settings: strings.Split(o.Needs, ",")})
}

func (s Study) runs(r *explore.Result) string {
	runs := prose.Plural(r.Runs, "comparison")
	if r.Reused > 0 {
		runs += fmt.Sprintf(" (%s reused)", prose.Count(r.Reused))
	}
	if r.WithinPercent > 0 {
		runs += fmt.Sprintf(" within %g%%", r.WithinPercent)
	}
	return fmt.Sprintf("%s; %s from %d; %s", runs, prose.Plural(s.Seeds, "seed"), s.Seed, s.times())
}

// newPage starts the page of a study, whose best design may be nil.
func (s Study) newPage(o opening, r *explore.Result, best *explore.Design) *page {
	o.say("Scale", ScaleNote(s.Network.Scale))
	p := &page{Opening: o, Version: s.Program, Lead: designChangeBlock(r, best)}
	if best == nil {
		return p
	}
	memory := tile{"Memory", prose.Bits(best.BitsTotal), prose.Number(best.BitsPerSynapse) + " bits a synapse", neutral}
	if r.Base != nil {
		memory.Detail = saving(r.Base, *best)
	}
	change := tile{fmt.Sprint("Largest real change on seed ", best.Seed), "none shown", "", neutral}
	if c := best.Change; c.Real {
		change.Value, change.Detail = c.Percent.String(), "in "+c.Name()
	} else if c.Measured() {
		change.Detail = "up to " + prose.Percent(c.Reach()/100) + " is not ruled out"
	}
	timing := tile{"Longest step", prose.Count(best.CyclesMax), "of " + prose.Plural(best.CyclesBudget, "cycle"), neutral}
	if !best.Sound {
		timing.Tone = bad
	}
	p.Tiles = []tile{memory, change, {"Cores", prose.Count(best.Cores), "", neutral}, timing}
	return p
}

func (s Study) addSections(p *page, r *explore.Result, best *explore.Design) {
	p.add("Warnings", warningBlocks(obstacles(r))...)
	p.add("Map", mapBlock(r))
	table := designTable(r.Axes, r.Designs)
	p.add("Designs", block{Table: &table, Caption: tableKey(r, r.Designs)})
	p.add("Memory and score", paretoBlocks(r, best)...)
	p.add("Setup", append([]block{{Text: capital(s.runs(r)) + ". The keys that are not varied are those of the chip below."}}, s.repeatBlocks()...)...)
}

// obstacles says, for each verdict that is neither pass nor fail, how many
// designs have it and why the first does.
func obstacles(r *explore.Result) []string {
	var notes []string
	for _, verdict := range []validate.Verdict{validate.Inconclusive, explore.DoesNotFit, explore.Invalid} {
		if have := filter(r.Designs, func(d explore.Design) bool { return d.Verdict == verdict }); len(have) > 0 {
			notes = append(notes, strings.TrimSpace(fmt.Sprintf("%s (%s), first %s: %s %s",
				capital(word(verdict)), prose.Plural(len(have), "design"), nameOf(r, have[0]), have[0].Reason, have[0].Remedy)))
		}
	}
	return notes
}
