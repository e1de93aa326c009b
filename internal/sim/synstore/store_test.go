package synstore

import (
	"slices"
	"testing"

	"github.com/spikefit/spikefit/internal/rng"
)

// Float sums depend on their order, so equal bits show that the order is the
// promised one. The yardstick is a plain list of events for each step.
func TestDeliveryMatchesAPlainQueue(t *testing.T) {
	const keys, size, steps = 20, 70_000, 60 // two banks
	s, rows := rng.New(1), make([][]Entry[float64], keys)
	store := NewFloat(keys, []int{size}, 2)
	defer store.Close()
	for key := range rows {
		for range key * key * 3 {
			rows[key] = append(rows[key], Entry[float64]{s.Normal(), s.Below(2)*(size-9) + s.Below(9), uint16(1 + s.Below(15))})
		}
		if err := store.Set(key%2, 0, uint32(key), rows[key]); err != nil {
			t.Fatal(err)
		}
	}
	wheel, queue := store.Wheel(0), map[int64][]Entry[float64]{}
	got, want := make([]float64, size), make([]float64, size)
	for step := range int64(steps) {
		wheel.Deliver(step, got)
		for _, e := range queue[step] {
			want[e.Index] += e.Weight
		}
		if !slices.Equal(got, want) {
			t.Fatalf("the sums differ at step %d", step)
		}
		fired, skip := []uint32{s.Below(keys), s.Below(keys), s.Below(keys)}, func(index uint32) bool { return index%3 == 0 }
		wheel.ScheduleAll(fired[:2], step)
		wheel.ScheduleExcept(fired[2], step, skip)
		for i, key := range fired {
			for _, e := range rows[key] {
				if due := step + int64(e.Delay); i < 2 || !skip(e.Index) {
					queue[due] = append(queue[due], e)
				}
			}
		}
	}
}

func TestPartsAndASecondDelivery(t *testing.T) {
	store, split := NewInt(1, []int{2, 1}, 1), NewSplitter[uint16](2)
	defer store.Close()
	split.Add(0, Entry[uint16]{Weight: 65535, Index: 1, Delay: 1})
	split.Add(0, Entry[uint16]{Weight: 5, Index: 0, Delay: 65535})
	split.Add(1, Entry[uint16]{Weight: 7, Index: 0, Delay: 1})
	if err := store.SetSplit(0, 0, split); err != nil {
		t.Fatal(err)
	}
	for part, want := range [][]uint32{{0, 2 * 65535}, {14}} {
		wheel, got := store.Wheel(part), make([]uint32, len(want))
		for range 2 {
			wheel.Schedule(0, 3)
			wheel.Deliver(4, got)
		}
		if !slices.Equal(got, want) {
			t.Errorf("part %d: got %v, want %v", part, got, want)
		}
	}
}
