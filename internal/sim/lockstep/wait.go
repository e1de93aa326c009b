package lockstep

import (
	"sync"
	"sync/atomic"
	"time"

	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// A board is where a part shows its spikes to the others. It has cache lines of its own.
type board struct {
	_        [128]byte
	step     atomic.Int64 // the last one published
	lists    [2][]uint32  // by the step's parity
	sleepers atomic.Int32
	mu       sync.Mutex
	changed  sync.Cond
	_        [128]byte
}

func (b *board) publish(step int64) {
	b.step.Store(step)
	if b.sleepers.Load() > 0 {
		b.mu.Lock()
		b.changed.Broadcast()
		b.mu.Unlock()
	}
}

// A waiter spins while that pays and sleeps when it does not. On an idle machine
// the other thread is moments away; on a busy one it may not be running at all,
// and spinning would only keep it from a core.
type waiter struct {
	misses uint // recent spins that were in vain; each halves the next
}

const (
	longestSpin = 64 * time.Microsecond
	maxMisses   = 5
)

// await returns once b has published a step.
func (w *waiter) await(b *board, step int64) {
	if b.step.Load() >= step {
		return
	}
	for start := time.Now(); time.Since(start) < longestSpin>>w.misses; {
		for range 16 {
			if b.step.Load() >= step {
				w.misses = 0
				return
			}
			kernel.Pause()
		}
	}
	w.misses = min(w.misses+1, maxMisses)
	b.mu.Lock()
	b.sleepers.Add(1)
	for b.step.Load() < step {
		b.changed.Wait()
	}
	b.sleepers.Add(-1)
	b.mu.Unlock()
}
