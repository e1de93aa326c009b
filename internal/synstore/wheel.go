package synstore

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/spikefit/spikefit/internal/kernel"
)

// A Wheel delivers the rows of one part when they are due. It looks only as far
// ahead as the longest delay, so a row must be scheduled at the step being
// delivered or the one before, and every step must be delivered in turn.
type Wheel[W kernel.Weight, S any] struct {
	store   *Store[W, S]
	part    int
	slots   [][]kernel.Segment[W] // by step, modulo a power of two
	touched uint64                // keeps the loads of ScheduleAll alive
	_       [64]byte
}

// Wheel returns an empty wheel for a part, once all rows are set.
func (s *Store[W, S]) Wheel(part int) *Wheel[W, S] {
	var longest uint
	for _, b := range s.builders {
		longest = max(longest, uint(b.maxDelay))
	}
	return &Wheel[W, S]{store: s, part: part, slots: make([][]kernel.Segment[W], 1<<bits.Len(longest+1))}
}

// Schedule makes each synapse in the row of a key due at step plus its delay.
func (w *Wheel[W, S]) Schedule(key uint32, step int64) { w.ScheduleExcept(key, step, nil) }

// ScheduleAll schedules keys in order. It is faster than one call for each,
// because it waits for all their directories to come from memory at once.
func (w *Wheel[W, S]) ScheduleAll(keys []uint32, step int64) {
	rows, sum := w.store.rows[w.part], uint64(0)
	for _, key := range keys {
		if h := rows[key]; h != nil {
			sum += h.segments
		}
	}
	for _, key := range keys {
		if h := rows[key]; h != nil {
			directory, _ := h.open()
			for i := 7; i < len(directory); i += 8 {
				sum += uint64(directory[i].groups)
			}
		}
	}
	w.touched = sum
	for _, key := range keys {
		w.ScheduleExcept(key, step, nil)
	}
}

// ScheduleExcept is Schedule without the synapses whose accumulator skip names.
// It has to copy the row, unless skip is nil. skip may also be asked about
// accumulators of the part that the row does not reach.
func (w *Wheel[W, S]) ScheduleExcept(key uint32, step int64, skip func(index uint32) bool) {
	h := w.store.rows[w.part][key]
	if h == nil {
		return
	}
	directory, first := h.open()
	slots, offset := w.slots, uintptr(0)
	for _, d := range directory {
		segment := kernel.Segment[W]{First: (*kernel.Group[W])(unsafe.Add(first, offset)), Len: d.groups, Base: uint32(d.bank) << bankBits}
		offset += uintptr(d.groups) * unsafe.Sizeof(kernel.Group[W]{})
		if skip != nil {
			segment = without(segment, skip)
		}
		slot := &slots[int(step+int64(d.delay))&(len(slots)-1)]
		*slot = append(*slot, segment)
	}
}

// without returns a copy of a segment in which the skipped weights are zero.
func without[W kernel.Weight](s kernel.Segment[W], skip func(uint32) bool) kernel.Segment[W] {
	groups := slices.Clone(s.Groups())
	for i := range groups {
		for j, target := range groups[i].Target {
			if skip(s.Base + uint32(target)) {
				groups[i].Weight[j] = 0
			}
		}
	}
	s.First = &groups[0]
	return s
}

// Deliver adds what is due at a step to the part's accumulators, and forgets it.
// It may be called again for the same step, after more has been scheduled.
func (w *Wheel[W, S]) Deliver(step int64, sums []S) {
	if w.store.rows == nil || len(sums) < w.store.accumulators[w.part] {
		panic("synstore: the store is closed, or the accumulators are too few")
	}
	slot := &w.slots[int(step)&(len(w.slots)-1)]
	if len(*slot) > 0 {
		w.store.add(sums, *slot)
		*slot = (*slot)[:0]
	}
}
