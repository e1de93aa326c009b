package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A Search is the result of looking for the smallest design. Its JSON form is
// search.json.
type Search struct {
	Study
	Verdict validate.Verdict `json:"verdict"`
	Sound   bool             `json:"sound"` // there is a winner, which was sound on every seed
	*explore.Finding

	ChipFile string `json:"-"` // the path of the winner's
}

// worstRun returns the winner's first run that was not sound, or else its first.
func (s *Search) worstRun() explore.Outcome {
	runs := append([]explore.Outcome{s.Winner.Outcome}, s.Winner.Confirmations...)
	return runs[max(slices.IndexFunc(runs, func(o explore.Outcome) bool { return !o.Sound }), 0)]
}

func (s *Search) opening() opening {
	o := opening{Verdict: "INCONCLUSIVE", Tone: toneOf(s.Verdict), Subject: s.title()}
	if s.Winner == nil {
		s.openWithoutWinner(&o)
		return o
	}
	w, worst := s.Winner, s.worstRun()
	o.Verdict, o.Tone = qualify("FOUND", o.Tone, Faults(true, worst.Counters))
	o.Summary = smallest(&s.Result, w.Design, s.Sound)
	o.say("Fault", faultOf(worst))
	judged := w.Outcome
	for _, c := range w.Confirmations {
		judged.ScoresFail = judged.ScoresFail || c.ScoresFail
	}
	o.say("Change", s.changeOnAnySeed(), caveat(judged))
	trust := []string{"It was not confirmed on fresh seeds."}
	if n := len(w.Confirmations); n > 0 {
		trust[0] = fmt.Sprintf("It passed again on %s of fresh seeds.", prose.Plural(n, "set"))
	}
	for _, n := range s.Neighbours {
		if n.Verdict == validate.Fail && n.BitsTotal > w.BitsTotal {
			trust = append(trust, fmt.Sprintf("Take care: the larger %s fails, so the winner may pass by luck.", nameOf(&s.Result, n)))
		}
	}
	o.say("Trust", append(trust, s.rejections()...)...)
	if o.Next = s.suggest("Write its memories:", "export", "--chip", s.ChipFile); !s.Sound {
		o.Next = s.suggest("Try the clock or the queue that makes it sound:", "compare", "--chip", s.ChipFile)
	}
	return o
}

// changeOnAnySeed says what changed in the run of the winner that changed most.
func (s *Search) changeOnAnySeed() string {
	changes := validate.Changes{s.Winner.Change}
	for _, o := range s.Winner.Confirmations {
		changes = append(changes, o.Change)
	}
	if c := changes.Largest(); c != nil && *c != changes[0] {
		o := s.Winner.Confirmations[slices.Index(changes, *c)-1]
		return fmt.Sprintf("%s That was on seed %d.", changeOf(o), o.Seed)
	}
	return changeOf(s.Winner.Outcome)
}

func (s *Search) openWithoutWinner(o *opening) {
	if s.Verdict == validate.Fail {
		o.Verdict = "NOTHING PASSED"
	}
	o.Summary = "Nothing passed."
	if len(s.Rejected) > 0 {
		o.Summary = "Nothing passed on every set of seeds."
	}
	near := s.Nearest
	if near == nil {
		o.Summary = "Every design is invalid or does not fit."
		o.Next = s.suggest("See what does not fit:", "size", setFlag(s.Settings(s.Designs[0]))...)
		return
	}
	o.say("Nearest", fmt.Sprintf("%s came nearest. %s", nameOf(&s.Result, *near), changeOf(near.Outcome)), s.edges(*near))
	o.say("Fault", timingFault(near.Counters))
	o.say("Trust", s.rejections()...)
	o.Next = s.suggest("Find what keeps it from passing, which may be a key that was not varied:", "compare", append(setFlag(s.Settings(*near)), "--explain")...)
	if near.Verdict != validate.Fail {
		o.Next = step{Purpose: cmp.Or(near.Remedy, "It lies at the edge of passing: allow it more bits.")}
		if flag := remedyFlag.FindStringSubmatch(near.Remedy); flag != nil {
			o.Next = s.suggest(near.Remedy, "search", flag[1:]...)
		}
	}
}

// edges names the keys on which a design has the last of several values.
func (s *Search) edges(d explore.Design) string {
	var keys []string
	for i, axis := range s.Axes {
		if last := len(axis.Values) - 1; last > 0 && d.Values[i] == axis.Values[last] {
			keys = append(keys, axis.Key)
		}
	}
	if keys == nil {
		return ""
	}
	return fmt.Sprintf("It has the last value that was given for %s, so a wider range may pass.", list(keys))
}

// rejections says why designs that passed at first did not win.
func (s *Search) rejections() (texts []string) {
	const shown = 3
	for _, r := range s.Rejected[:min(len(s.Rejected), shown)] {
		last := r.Confirmations[len(r.Confirmations)-1]
		why := "it does not pass. " + changeOf(last)
		if last.Verdict == validate.Pass {
			why = "it " + Faults(last.Fits, last.Counters) + "."
		}
		texts = append(texts, fmt.Sprintf("%s passed at first, but was rejected: on seed %d %s", nameOf(&s.Result, r.Design), last.Seed, why))
	}
	if more := len(s.Rejected) - shown; more > 0 {
		texts = append(texts, fmt.Sprintf("So were %d more.", more))
	}
	return texts
}

// Print writes the winner, its confirmations and its neighbours.
func (s *Search) Print(t Terminal) {
	t.open(s.opening())
	if s.Winner == nil {
		t.table(designTable(s.Axes, s.Designs[:min(len(s.Designs), mostPrinted)]))
	} else {
		t.table(s.neighbourTable())
	}
	t.say(tableKey(&s.Result, s.Designs))
	t.say(obstacles(&s.Result)...)
	t.gap()
	size := 1
	for _, axis := range s.Axes {
		size *= len(axis.Values)
	}
	t.Fact("Runs", fmt.Sprintf("%s of %s judged in %s", prose.Count(len(s.Designs)), prose.Plural(size, "design"), s.runs(&s.Result)))
}

// neighbourTable lists the baseline, the winner, its confirmations and the designs next to it.
func (s *Search) neighbourTable() Table {
	designs, roles := []explore.Design{s.Winner.Design}, []string{"winner"}
	for _, o := range s.Winner.Confirmations {
		designs, roles = append(designs, explore.Design{Values: s.Winner.Values, Outcome: o}), append(roles, fmt.Sprint("on seed ", o.Seed))
	}
	for _, n := range s.Neighbours {
		designs, roles = append(designs, n), append(roles, "neighbour")
	}
	t := designTable(s.Axes, designs)
	if s.Base != nil {
		t.Rows, roles = slices.Insert(t.Rows, 0, baseRow(s.Base)), slices.Insert(roles, 0, "baseline")
	}
	t.Header, t.Align = slices.Insert(t.Header, 0, ""), "l"+t.Align
	for i, role := range roles {
		t.Rows[i] = slices.Insert(t.Rows[i], 0, role)
	}
	return t
}

// WriteHTML writes report.html.
func (s *Search) WriteHTML(w io.Writer) error {
	var winner *explore.Design
	if s.Winner != nil {
		winner = &s.Winner.Design
	}
	p := s.newPage(s.opening(), &s.Result, winner)
	if p.Opening.Subject = "Smallest design for " + p.Opening.Subject; winner != nil {
		table := s.neighbourTable()
		p.add("Winner", block{
			Text: "Designs were judged from the smallest up, until one passed and then passed again on fresh seeds. The baseline is the " +
				"chip that the search started from. Neighbours are one value away on one key; those that fail show where the margin ends.",
			Table: &table,
		}, block{Fold: "Its chip file", Code: string(winner.Chip.ShortYAML())})
	}
	s.addSections(p, &s.Result, winner)
	return p.write(w)
}

// WriteChip writes the winner as a chip file.
func (s *Search) WriteChip(w io.Writer) error {
	var text strings.Builder
	fmt.Fprintf(&text, "# The smallest design that passed in: %s\n", outdir.Printable(CommandLine(s.Command)))
	if !s.Sound {
		fmt.Fprintf(&text, "# It is NOT SOUND. %s\n", timingFault(s.worstRun().Counters))
	}
	text.Write(s.Winner.Chip.ShortYAML())
	_, err := io.WriteString(w, text.String())
	return err
}
