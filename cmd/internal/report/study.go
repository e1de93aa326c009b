package report

import (
	"fmt"
	"io"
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

// A Sweep is the result of judging a grid of designs. Its JSON form is sweep.json.
type Sweep struct {
	Study
	*explore.Result
	Smallest *explore.Design `json:"smallest"` // that passes; nil if none does
}

// A Search is the result of looking for the smallest design. Its JSON form is
// search.json.
type Search struct {
	Study
	Verdict validate.Verdict `json:"verdict"`
	*explore.Finding
}

// mostPrinted is the number of designs that the terminal has room for.
const mostPrinted = 64

// Print writes the tally, the table of designs and the smallest that passes.
func (s *Sweep) Print(t Terminal) {
	t.headline(s.tally(), neutral, s.title())
	designs := s.Designs
	if len(designs) > mostPrinted {
		designs = slices.DeleteFunc(slices.Clone(designs), func(d explore.Design) bool { return !d.Pareto })
		t.say("These are the designs on the Pareto front; sweep.csv has all.")
	}
	t.table(designTable(s.Axes, designs))
	t.say(tableKey(designs))
	t.say(obstacles(s.Result)...)
	t.gap()
	t.Fact("Smallest", s.smallest())
	if s.Smallest != nil {
		t.Fact("", caveat(s.Smallest.Outcome))
	}
	t.Fact("Runs", s.runs(s.Result))
}

func (s *Sweep) tally() string {
	passed := 0
	for _, d := range s.Designs {
		if d.Verdict == validate.Pass {
			passed++
		}
	}
	return fmt.Sprintf("%s of %s pass", prose.Count(passed), prose.Count(len(s.Designs)))
}

func (s *Sweep) smallest() string {
	if s.Smallest == nil {
		return "no design passes"
	}
	return fmt.Sprintf("%s passes with %s; \"spikefit search\" confirms a design on fresh seeds", nameOf(s.Result, *s.Smallest), prose.Bits(s.Smallest.BitsTotal))
}

// WriteHTML writes report.html.
func (s *Sweep) WriteHTML(w io.Writer) error {
	p := &page{
		Title: "Sweep of " + s.title(), Verdict: s.tally(), Version: s.Program,
		Lead: []string{"Smallest: " + s.smallest() + ".", ScaleNote(s.Network.Scale)},
	}
	if s.Smallest != nil {
		p.Tiles, p.Lead = designTiles(*s.Smallest), slices.Insert(p.Lead, 1, caveat(s.Smallest.Outcome))
	}
	s.addSections(p, s.Result, s.Smallest)
	return p.write(w)
}

// Print writes the winner, its confirmations and its neighbours.
func (s *Search) Print(t Terminal) {
	t.headline(s.headline(), toneOf(s.Verdict), s.title())
	t.say(s.conclusion()...)
	if s.Winner == nil {
		t.table(designTable(s.Axes, s.Designs[:min(len(s.Designs), mostPrinted)]))
	} else {
		t.table(s.neighbourTable())
	}
	if notes := obstacles(&s.Result); len(notes) > 0 {
		t.say(notes...)
		t.gap()
	}
	t.Fact("Runs", fmt.Sprintf("%s of %s judged in %s", prose.Count(len(s.Designs)), prose.Plural(gridSize(s.Axes), "design"), s.runs(&s.Result)))
}

func gridSize(axes []explore.Axis) int {
	n := 1
	for _, axis := range axes {
		n *= len(axis.Values)
	}
	return n
}

func (s *Search) headline() string {
	switch s.Verdict {
	case validate.Pass:
		return "FOUND"
	case validate.Fail:
		return "NOTHING PASSED"
	}
	return "INCONCLUSIVE"
}

// conclusion says what won, and all that should temper trust in it.
func (s *Search) conclusion() []string {
	var says []string
	w := s.Winner
	switch {
	case w == nil && len(s.Rejected) > 0:
		says = append(says, "Nothing passed on every set of seeds.")
	case w == nil:
		says = append(says, "Nothing passed. Widen the ranges, or see what does the damage with \"spikefit compare --explain\".")
	case len(w.Confirmations) == 0:
		says = append(says, fmt.Sprintf("%s is the smallest design that passes, with %s. It was not confirmed on fresh seeds.",
			nameOf(&s.Result, w.Design), prose.Bits(w.BitsTotal)))
	default:
		says = append(says, fmt.Sprintf("%s is the smallest design that passes, with %s. It passed again on %s of fresh seeds.",
			nameOf(&s.Result, w.Design), prose.Bits(w.BitsTotal), prose.Plural(len(w.Confirmations), "set")))
	}
	if w != nil {
		says = append(says, caveat(w.Outcome))
	}
	for _, r := range s.Rejected {
		last := r.Confirmations[len(r.Confirmations)-1]
		says = append(says, fmt.Sprintf("%s (%s) passed at first, but not on seed %d: %s", nameOf(&s.Result, r.Design), prose.Bits(r.BitsTotal), last.Seed, last.Reason))
	}
	for _, n := range s.Neighbours {
		if n.Verdict == validate.Fail && n.BitsTotal > w.BitsTotal {
			says = append(says, fmt.Sprintf("Take care: the larger %s fails, so the winner may pass by luck.", nameOf(&s.Result, n)))
		}
	}
	return says
}

// caveat says what a design lost although it passed, or nothing.
func caveat(o explore.Outcome) string {
	list := lossList(o.Counters)
	switch {
	case list == "":
		return ""
	case o.Counters.Overruns > 0:
		return fmt.Sprintf("Take care: it does not keep up with its clock, and passes despite %s.", list)
	}
	return fmt.Sprintf("It passes despite %s.", list)
}

// neighbourTable lists the winner, its confirmations and the designs next to it.
func (s *Search) neighbourTable() Table {
	designs, roles := []explore.Design{s.Winner.Design}, []string{"winner"}
	for _, o := range s.Winner.Confirmations {
		designs, roles = append(designs, explore.Design{Values: s.Winner.Values, Outcome: o}), append(roles, fmt.Sprint("on seed ", o.Seed))
	}
	for _, n := range s.Neighbours {
		designs, roles = append(designs, n), append(roles, "neighbour")
	}
	t := designTable(s.Axes, designs)
	t.Header, t.Align = slices.Insert(t.Header, 0, ""), "l"+t.Align
	for i, role := range roles {
		t.Rows[i] = slices.Insert(t.Rows[i], 0, role)
	}
	return t
}

// WriteHTML writes report.html.
func (s *Search) WriteHTML(w io.Writer) error {
	p := &page{
		Title: "Smallest design for " + s.title(), Verdict: s.headline(), Tone: toneOf(s.Verdict), Version: s.Program,
		Lead: append(s.conclusion(), ScaleNote(s.Network.Scale)),
	}
	var winner *explore.Design
	if s.Winner != nil {
		winner, p.Tiles = &s.Winner.Design, designTiles(s.Winner.Design)
		table := s.neighbourTable()
		p.add("Winner", block{
			Text: "Designs were judged from the smallest up, until one passed and then passed again on fresh seeds. " +
				"Its neighbours are one value away on one key; those that fail show where the margin ends.",
			Table: &table,
		})
	}
	s.addSections(p, &s.Result, winner)
	return p.write(w)
}

func (s Study) runs(r *explore.Result) string {
	runs := prose.Plural(r.Runs, "comparison")
	if r.Reused > 0 {
		runs += fmt.Sprintf(" (%s reused)", prose.Count(r.Reused))
	}
	return fmt.Sprintf("%s; %s from %d; %s", runs, prose.Plural(s.Seeds, "seed"), s.Seed, s.times())
}

func (s Study) addSections(p *page, r *explore.Result, best *explore.Design) {
	p.add("Warnings", warningBlocks(obstacles(r))...)
	p.add("Memory and error", paretoBlocks(r, best)...)
	p.add("Map", mapBlock(r))
	table := designTable(r.Axes, r.Designs)
	p.add("Designs", block{Table: &table, Caption: tableKey(r.Designs)})
	p.add("Setup", append([]block{{Text: capital(s.runs(r)) + ". The keys that are not varied are those of the chip below."}}, s.repeatBlocks()...)...)
}

func nameOf(r *explore.Result, d explore.Design) string { return strings.Join(r.Settings(d), " ") }

// obstacles says, for each verdict that is neither pass nor fail, how many
// designs have it and why the first does.
func obstacles(r *explore.Result) []string {
	var notes []string
	for _, verdict := range []validate.Verdict{validate.Inconclusive, explore.DoesNotFit, explore.Invalid} {
		have := slices.DeleteFunc(slices.Clone(r.Designs), func(d explore.Design) bool { return d.Verdict != verdict })
		if len(have) > 0 {
			notes = append(notes, strings.TrimSpace(fmt.Sprintf("%s (%s), first %s: %s %s",
				capital(word(verdict)), prose.Plural(len(have), "design"), nameOf(r, have[0]), have[0].Reason, have[0].Remedy)))
		}
	}
	return notes
}

func designTable(axes []explore.Axis, designs []explore.Design) Table {
	var t Table
	for _, axis := range axes {
		t.Header = append(t.Header, axis.Key)
	}
	t.Header = append(t.Header, "verdict", "error", "worst", "memory", "max cycles")
	t.Align = strings.Repeat("l", len(axes)) + "lrlrr"
	for _, d := range designs {
		cells := []string{word(d.Verdict), "", "", "", ""}
		if d.Scored() {
			cells[1], cells[2] = prose.Percent(d.Error), worstOf(d.Outcome)
		}
		if d.Ran() {
			cells[3], cells[4] = prose.Count(d.BitsTotal)+" bit", prose.Count(d.CyclesMax)
		}
		if d.Counters.Overruns > 0 {
			cells[4] += " " + overrunMark
		}
		t.Rows = append(t.Rows, slices.Concat(d.Values, cells))
	}
	return t
}

func worstOf(o explore.Outcome) string {
	if o.Measure == explore.BySpikes {
		return o.Measure
	}
	return scoreName(o.Population, o.Measure)
}

func bySpikes(designs []explore.Design) bool {
	return slices.ContainsFunc(designs, func(d explore.Design) bool { return d.Measure == explore.BySpikes })
}

const overrunMark = "(over)"

func tableKey(designs []explore.Design) string {
	key := "The error is the worst KS distance from the golden model, as a share of its limit."
	if bySpikes(designs) {
		key = "The error is the share of spikes without a match in the golden model."
	}
	if slices.ContainsFunc(designs, func(d explore.Design) bool { return d.Counters.Overruns > 0 }) {
		key += " " + overrunMark + " marks a design whose cores overran their budget of cycles."
	}
	return key
}

func designTiles(d explore.Design) []tile {
	return []tile{
		{"Memory", prose.Bits(d.BitsTotal), prose.Number(d.BitsPerSynapse) + " bits a synapse", neutral},
		{"Error", prose.Percent(d.Error), "worst: " + worstOf(d.Outcome), good},
		{"Cores", prose.Count(d.Cores), "", neutral},
		{"Longest step", prose.Count(d.CyclesMax), "of " + prose.Plural(d.CyclesBudget, "cycle"), neutral},
	}
}

// capital starts a sentence of our own words.
func capital(s string) string {
	if s == "" {
		return s
	}
	return strings.ToUpper(s[:1]) + s[1:]
}
