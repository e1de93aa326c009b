package explore

import (
	"cmp"
)

// A meter joins the progress of pieces of work that follow each other. It counts
// in trials.
type meter struct {
	report      func(stage string, fraction float64) // may be nil
	done, total float64

	stage       string // of the current piece; empty leaves it to the piece
	start, size float64
	inTotal     bool
}

// begin starts a piece. One that is not yet in the total joins it only if it
// turns out to need doing.
func (m *meter) begin(stage string, size float64, inTotal bool) {
	m.stage, m.start, m.size, m.inTotal = stage, m.done, size, inTotal
}

// skip takes a trial that someone else did off the total.
func (m *meter) skip() { m.total-- }

func (m *meter) advance(stage string, fraction float64) {
	if !m.inTotal {
		m.total, m.inTotal = m.total+m.size, true
	}
	m.done = m.start + fraction*m.size
	if m.report != nil {
		m.report(cmp.Or(m.stage, stage), min(m.done/max(m.total, 1), 1))
	}
}
