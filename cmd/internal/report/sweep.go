package report

import (
	"fmt"
	"io"
	"slices"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A Sweep is the result of judging a grid of designs. Its JSON form is sweep.json.
type Sweep struct {
	Study
	*explore.Result
	Smallest *explore.Design `json:"smallest"` // see [explore.Result.Smallest]
}

func (s *Sweep) opening() opening {
	passed := filter(s.Designs, func(d explore.Design) bool { return d.Verdict == validate.Pass })
	o := opening{Verdict: fmt.Sprintf("%s of %s pass", prose.Count(len(passed)), prose.Count(len(s.Designs))), Subject: s.title(), Summary: "No design passes."}
	if unsound := filter(passed, func(d explore.Design) bool { return !d.Sound }); len(unsound) > 0 {
		o.Verdict += fmt.Sprintf(", but %s of those not sound", prose.Count(len(unsound)))
	}
	if best := s.Smallest; best != nil {
		o.Summary = smallest(s.Result, *best, best.Sound)
		o.say("Fault", faultOf(best.Outcome))
		o.say("Change", changeOf(best.Outcome), caveat(best.Outcome))
		o.Next = s.suggest("Confirm a design on fresh seeds:", "search")
	}
	return o
}

// Print writes the tally, the smallest design that passes, and the table of all.
func (s *Sweep) Print(t Terminal) {
	t.open(s.opening())
	designs := s.Designs
	if len(designs) > mostPrinted {
		designs = slices.DeleteFunc(slices.Clone(designs), func(d explore.Design) bool { return !d.Pareto })
		t.gap()
		t.say("These are the designs on the Pareto front; sweep.csv has all.")
	}
	t.table(designTable(s.Axes, designs))
	t.say(tableKey(s.Result, designs))
	t.say(obstacles(s.Result)...)
	t.gap()
	t.Fact("Runs", s.runs(s.Result))
}

// WriteHTML writes report.html.
func (s *Sweep) WriteHTML(w io.Writer) error {
	p := s.newPage(s.opening(), s.Result, s.Smallest)
	p.Opening.Subject = "Sweep of " + p.Opening.Subject
	s.addSections(p, s.Result, s.Smallest)
	return p.write(w)
}
