package synstore

import (
	"slices"

	"github.com/spikefit/spikefit/internal/ints"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A Wheel delivers the rows of one part when they are due. Every step must be
// delivered in turn, and a row scheduled before its first synapse is due.
type Wheel[W kernel.Weight, S any] struct {
	store   *Store[W, S]
	part    int
	cursors []kernel.Cursor // the spikes under way, oldest first
	due     []uint32
	touched uint32 // keeps the loads of ScheduleAll alive
	_       [64]byte
}

// Wheel returns an empty wheel for a part.
func (s *Store[W, S]) Wheel(part int) *Wheel[W, S] { return &Wheel[W, S]{store: s, part: part} }

// Schedule makes each synapse in the row of a key due at step plus its delay.
func (w *Wheel[W, S]) Schedule(key uint32, step int64) {
	if h := w.store.rows[w.part][key]; h != nil {
		w.start(h.row(), h.chains, step)
	}
}

func (w *Wheel[W, S]) start(row []uint64, chains uint32, step int64) {
	for _, offset := range row[1 : 1+chains] {
		w.cursors = append(w.cursors, kernel.Start(headingAt(row, offset), uint16(step)))
	}
}

// ScheduleAll schedules keys in order. It is faster than one call for each,
// because it waits for all their headers to come from memory at once.
func (w *Wheel[W, S]) ScheduleAll(keys []uint32, step int64) {
	rows, sum := w.store.rows[w.part], uint32(0)
	for _, key := range keys {
		if h := rows[key]; h != nil {
			sum += h.chains
		}
	}
	w.touched = sum
	for _, key := range keys {
		w.Schedule(key, step)
	}
}

// ScheduleExcept is Schedule without the synapses whose accumulator skip names.
// It has to copy the row. skip may also be asked about accumulators of the part
// that the row does not reach.
func (w *Wheel[W, S]) ScheduleExcept(key uint32, step int64, skip func(index uint32) bool) {
	h := w.store.rows[w.part][key]
	if h == nil {
		return
	}
	row := slices.Clone(h.row())
	for _, offset := range row[1 : 1+h.chains] {
		for at := headingAt(row, offset); at.Groups > 0; {
			groups, next := kernel.Segment[W](at)
			for i := range groups {
				for j, target := range groups[i].Target {
					if skip(uint32(at.Bank)<<kernel.BankBits | uint32(target)) {
						groups[i].Weight[j] = 0
					}
				}
			}
			at = next
		}
	}
	w.start(row, h.chains, step)
}

// Deliver adds what is due at a step to the part's accumulators. It may be called
// again for the same step, after more has been scheduled.
func (w *Wheel[W, S]) Deliver(step int64, sums []S) {
	if w.store.rows == nil || len(sums) < w.store.accumulators[w.part] {
		panic("synstore: the store is closed, or the accumulators are too few")
	}
	if step%sweepEvery == 0 {
		w.cursors = slices.DeleteFunc(w.cursors, func(c kernel.Cursor) bool { return c.Groups == 0 })
	}
	w.due = slices.Grow(w.due, len(w.cursors))
	w.store.add(sums, w.cursors, listDue(w.due[:len(w.cursors)], w.cursors, uint16(step)))
}

// sweepEvery is the number of steps between removals of the cursors that have ended.
const sweepEvery = 16

// listDue lists the cursors with a segment due at a step, without a branch to mispredict.
func listDue(dst []uint32, cursors []kernel.Cursor, step uint16) []uint32 {
	n := 0
	for i := range cursors {
		dst[n] = uint32(i)
		n += ints.OneIf(cursors[i].Groups != 0) & ints.OneIf(cursors[i].Due == step)
	}
	return dst[:n]
}
