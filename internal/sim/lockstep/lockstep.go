// Package lockstep takes the parts of a simulation through time steps, each on
// its own thread, and passes their spikes round.
package lockstep

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A Part is one thread's share of a simulation. For each step from 1 on, its
// methods are called in the order given here. A part waits for the others only
// before Receive, so the time that Deliver takes absorbs their jitter.
type Part interface {
	// Update advances the part's neurons, and appends the ids of those that fire.
	Update(step int64, fired []uint32) []uint32
	// Deliver does the work that needs only the spikes of earlier steps.
	Deliver(step int64)
	// Receive takes the step's spikes of all parts and of the spike sources,
	// ascending. It must not change or keep them. It is also called for step 0.
	Receive(step int64, spikes []uint32)
}

// A Runner runs parts in lockstep.
type Runner struct {
	members []*member
	step    int64 // the last one done; -1 before the input of step 0
	stopped atomic.Bool
}

// A member is a part with what its thread needs.
type member struct {
	Part
	input         Input
	fired, spikes []uint32 // of all parts, without and with the input
	waiter
	board
}

// New returns a runner for at least one part.
func New(parts []Part, input Input) *Runner {
	r := &Runner{step: -1}
	for _, p := range parts {
		m := &member{Part: p, input: input}
		m.changed.L = &m.mu
		r.members = append(r.members, m)
	}
	return r
}

// Step returns the number of steps done.
func (r *Runner) Step() int64 { return max(r.step, 0) }

// Advance does so many more steps. After each one in which neurons fired it calls
// emit, unless that is nil, with their ascending ids, which emit must not change
// or keep. emit and the first part run on the caller's goroutine, while the other
// parts are at work; when Advance returns, all are at rest.
func (r *Runner) Advance(steps int, emit func(step int64, fired []uint32)) {
	if r.stopped.Load() {
		panic("lockstep: an earlier Advance did not finish")
	}
	if r.step < 0 {
		r.step = 0
		for _, m := range r.members {
			m.Receive(0, m.withInput(0))
		}
	}
	from, to := r.step+1, r.step+int64(max(steps, 0))
	var others sync.WaitGroup
	for _, m := range r.members[1:] {
		others.Go(func() { r.run(m, from, to, nil) })
	}
	defer func() {
		if r.step != to { // emit panicked or ended the goroutine: leave no thread behind
			r.stopped.Store(true)
			r.members[0].publish(math.MaxInt64)
		}
		others.Wait()
	}()
	r.run(r.members[0], from, to, emit)
	r.step = to
}

func (r *Runner) run(m *member, from, to int64, emit func(int64, []uint32)) {
	for step := from; step <= to; step++ {
		// Two lists are enough: no part gets to step+2 before all have read step.
		own := &m.lists[step&1]
		*own = m.Update(step, (*own)[:0])
		m.publish(step)
		m.Deliver(step)
		m.fired = m.fired[:0]
		for _, other := range r.members {
			m.await(&other.board, step)
			if r.stopped.Load() {
				m.publish(math.MaxInt64)
				return
			}
			m.fired = append(m.fired, other.lists[step&1]...)
		}
		slices.Sort(m.fired)
		m.Receive(step, m.withInput(step))
		if emit != nil && len(m.fired) > 0 {
			emit(step, m.fired)
		}
	}
}

// withInput returns m.fired merged with the input of a step.
func (m *member) withInput(step int64) []uint32 {
	if m.spikes = m.input(m.spikes[:0], step); len(m.spikes) == 0 {
		return m.fired
	}
	m.spikes = append(m.spikes, m.fired...)
	slices.Sort(m.spikes)
	return m.spikes
}
