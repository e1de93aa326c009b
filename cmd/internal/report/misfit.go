package report

import (
	"io"

	"github.com/spikefit/spikefit/explore"
	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/prose"
	"github.com/spikefit/spikefit/validate"
)

// A Misfit is the result of a command whose network does not fit the chip well
// enough to run. Its JSON form takes the place of report.json or run.json.
type Misfit struct {
	Subject
	Verdict validate.Verdict `json:"verdict"`
	Fits    bool             `json:"fits"`
	Sound   bool             `json:"sound"`
	Reason  string           `json:"reason"`
	Misfits []hw.FitError    `json:"misfits"`

	command string
}

// NewMisfit returns the result of the named command.
func NewMisfit(s Subject, command string, e *hw.FitError) *Misfit {
	return &Misfit{Subject: s, Verdict: explore.DoesNotFit, Reason: e.Error(), Misfits: []hw.FitError{*e}, command: command}
}

func (m *Misfit) opening() opening {
	o := opening{Verdict: "DOES NOT FIT", Tone: bad, Subject: m.title(), Summary: "The chip has no room for the network, so nothing was run."}
	o.say("Why", describeMisfit(m.Misfits[0]))
	o.Next = m.suggest("See what takes the room:", "size")
	if settings := misfitSettings(m.Misfits); settings != nil {
		o.Next = m.suggest("Give it the room:", m.command, setFlag(settings)...)
	}
	return o
}

// Print writes what ran out, and the key to change.
func (m *Misfit) Print(t Terminal) { t.open(m.opening()) }

// WriteHTML writes report.html.
func (m *Misfit) WriteHTML(w io.Writer) error {
	e := m.Misfits[0]
	p := &page{Opening: m.opening(), Version: m.Program, Tiles: []tile{
		{"Needed", prose.Count(e.Need), e.Resource, bad},
		{"Allowed", prose.Count(e.Have), e.Resource, neutral},
	}}
	p.add("Setup", m.repeatBlocks()...)
	return p.write(w)
}
