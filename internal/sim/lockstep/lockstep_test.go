package lockstep

import (
	"runtime"
	"slices"
	"testing"
	"time"
)

// A chain has the neurons i with i%parts == index. Neuron i fires one step after id i-1.
type chain struct {
	index, parts uint32
	next         []uint32
}

func (c *chain) Update(_ int64, fired []uint32) []uint32 { return append(fired, c.next...) }

func (c *chain) Deliver(step int64) {
	if step%97 == int64(c.index) {
		time.Sleep(time.Millisecond) // makes the others block
	}
}

func (c *chain) Receive(_ int64, spikes []uint32) {
	c.next = c.next[:0]
	for _, id := range spikes {
		if (id+1)%c.parts == c.index {
			c.next = append(c.next, id+1)
		}
	}
}

func chains(n uint32) *Runner {
	var parts []Part
	for i := range n {
		parts = append(parts, &chain{index: i, parts: n})
	}
	return New(parts, Replay([]event{{Step: 0, Neuron: 1000}, {Step: 100, Neuron: 0}}))
}

func TestSpikesGoRound(t *testing.T) {
	for _, parts := range []uint32{1, 2, 7} {
		r, last := chains(parts), int64(0)
		for _, steps := range []int{0, 1, 98, 1, 400} {
			r.Advance(steps, func(step int64, fired []uint32) {
				want := []uint32{uint32(1000 + step)}
				if step > 100 {
					want = []uint32{uint32(step - 100), uint32(1000 + step)}
				}
				if last++; step != last || !slices.Equal(fired, want) {
					t.Fatalf("%d parts: step %d fired %v, want step %d with %v", parts, step, fired, last, want)
				}
			})
		}
		if last != 500 {
			t.Errorf("%d parts: ended at step %d", parts, last)
		}
	}
}

func TestAPanicInEmitStopsAllParts(t *testing.T) {
	defer func() {
		if got := recover(); got != "stop" {
			t.Errorf("recovered %v", got)
		}
	}()
	chains(3).Advance(1<<30, func(int64, []uint32) { panic("stop") })
}

func TestSlicesTile(t *testing.T) {
	for size := range 40 {
		for parts := 1; parts < 6; parts++ {
			end := 0
			for part := range parts {
				from, to := Slice(size, part, parts)
				if from != end || to < from || to-from > size/parts+2 {
					t.Fatalf("size %d: part %d of %d has %d to %d", size, part, parts, from, to)
				}
				end = to
			}
			if end != size {
				t.Fatalf("size %d: %d parts end at %d", size, parts, end)
			}
		}
	}
}

func TestParts(t *testing.T) {
	if cores := runtime.GOMAXPROCS(0); Parts(0, 100) != 1 || Parts(1, 1e9) != 1 || Parts(0, 1e9) != cores || Parts(cores+5, 1e9) != cores {
		t.Error("the number of parts ignores the size, the request or the cores")
	}
}
