package kernel

import (
	"math"
	"slices"
	"testing"
	"unsafe"

	"github.com/spikefit/spikefit/internal/rng"
)

// atEachLevel runs a test with every level that this CPU offers.
func atEachLevel(t *testing.T, test func(t *testing.T)) {
	for _, l := range Levels() {
		t.Run(l.String(), func(t *testing.T) {
			defer Use(l)()
			test(t)
		})
	}
}

// lengths covers every tail, and several chunks.
func lengths() []int {
	all := []int{Chunk - 1, Chunk, Chunk + 1, 3*Chunk + 77}
	for n := range 270 {
		all = append(all, n)
	}
	return all
}

// guarded returns a copy of s between sentinels, which must be intact when the test ends.
func guarded[T comparable](t *testing.T, s []T, sentinel T) []T {
	fence := slices.Repeat([]T{sentinel}, 67)
	all := slices.Concat(fence, s, fence)
	t.Cleanup(func() {
		if !slices.Equal(all[:len(fence)], fence) || !slices.Equal(all[len(fence)+len(s):], fence) {
			t.Errorf("length %d: a kernel wrote out of bounds", len(s))
		}
	})
	return all[len(fence):][:len(s):len(s)]
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) })
}

func TestCap(t *testing.T) {
	if l, err := capped("go"); l != Go || err != nil {
		t.Errorf("go gave %v, %v", l, err)
	}
	if l, err := capped("avx512"); l != supported() || err != nil {
		t.Errorf("avx512 gave %v, %v", l, err)
	}
	if _, err := capped("sse"); err == nil {
		t.Error("an unknown name was accepted")
	}
}

func TestWordsMatchTheDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := rng.New(1)
		for _, n := range lengths() {
			key, first, step := s.Uint64(), s.Below(1<<31), uint32(s.Uint64())
			got := guarded(t, make([]uint32, n), 0xdeadbeef)
			Words(got, key, first, step)
			for j, word := range got {
				if word != rng.Word(key, first+uint32(j), step) {
					t.Fatalf("length %d: word %d differs", n, j)
				}
			}
		}
	})
}

var means = []float64{0, 1e-4, 1.28, 2.32, 9, 13, 40, 3000}

func TestPoissonMatchesTheDefinition(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		s := rng.New(2)
		for _, mean := range means {
			p, table := NewPoisson(rng.PoissonTable(mean)), rng.PoissonTable(mean)
			for _, n := range lengths() {
				key, first, step := s.Uint64(), s.Below(1000), s.Below(1000)
				got := guarded(t, make([]uint16, n), 0xdead)
				p.Draw(got, key, first, step)
				for j, count := range got {
					if want := rng.PoissonCount(table, key, first+uint32(j), step); int(count) != want {
						t.Fatalf("mean %v, length %d: count %d is %d, want %d", mean, n, j, count, want)
					}
				}
			}
		}
	})
}

// Random words seldom tie with a threshold, so this test aims at them.
func TestCountsAtTheThresholds(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		for _, mean := range means {
			p := NewPoisson(rng.PoissonTable(mean))
			words := []uint32{0, math.MaxUint32}
			for _, x := range p.table {
				words = append(words, x-1, x, x+1, x&^0xffff, x|0xffff, x-0x10000, x+0x10000)
			}
			for chunk := range slices.Chunk(slices.Repeat(words, 32), Chunk) {
				got := make([]uint16, len(chunk))
				done := p.countVector(got, chunk)
				p.countGo(got[done:], chunk[done:])
				for j, word := range chunk {
					want, _ := slices.BinarySearchFunc(p.table, int64(word)+1, func(x uint32, w int64) int { return int(int64(x) - w) })
					if int(got[j]) != want {
						t.Fatalf("mean %v: word %#x gives %d, want %d", mean, word, got[j], want)
					}
				}
			}
		}
	})
}

func TestAddMatchesItsTwin(t *testing.T) {
	atEachLevel(t, func(t *testing.T) {
		checkAdd(t, AddFloats, (*rng.Stream).Normal)
		checkAdd(t, AddInts, func(s *rng.Stream) uint16 { return uint16(s.Uint64()) })
	})
}

// randomChain returns a chain of two segments, whose targets lie below spread.
func randomChain[W Weight](s *rng.Stream, spread uint32, weight func(*rng.Stream) W) *Heading {
	first, bank := (*Heading)(unsafe.Pointer(&make([]uint64, 1100)[0])), uint16(s.Below(2))
	h := first
	for range 2 {
		*h = Heading{1 + s.Below(100), uint16(s.Uint64()), bank}
		groups, next := Segment[W](h)
		for g := range groups {
			for j := range GroupSize {
				groups[g].Target[j], groups[g].Weight[j] = uint16(s.Below(spread)), weight(s)
			}
		}
		h = next
	}
	h.Bank = bank
	return first
}

func checkAdd[W Weight, S float64 | uint32](t *testing.T, add func([]S, []Cursor, []uint32), weight func(*rng.Stream) W) {
	s := rng.New(4)
	for _, n := range []int{0, 1, 2, 7, 300} {
		var wantCursors []Cursor
		var due []uint32
		for i := range n {
			wantCursors = append(wantCursors, Start(randomChain(&s, []uint32{3, 1 << 16}[i%2], weight), 9))
			if i%3 != 1 {
				due = append(due, uint32(i))
			}
		}
		want := make([]S, 2<<16)
		got, gotCursors := guarded(t, want, 77), guarded(t, wantCursors, Cursor{})
		for range 2 {
			addGo[W](want, wantCursors, due)
			add(got, gotCursors, due)
			if !slices.Equal(got, want) || !slices.Equal(gotCursors, wantCursors) {
				t.Fatalf("%d chains of %T: the kernels differ", n, W(0))
			}
		}
	}
}

// benchmark times work on n neurons at each level.
func benchmark(b *testing.B, n int, work func()) {
	for _, l := range Levels() {
		b.Run(l.String(), func(b *testing.B) {
			defer Use(l)()
			for b.Loop() {
				work()
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(n), "ns/neuron")
		})
	}
}

func BenchmarkWords(b *testing.B) {
	dst := make([]uint32, Chunk)
	benchmark(b, Chunk, func() { Words(dst, 1, 0, 1) })
}

func BenchmarkPoisson(b *testing.B) {
	p, dst, step := NewPoisson(rng.PoissonTable(1.68)), make([]uint16, Chunk), uint32(0)
	benchmark(b, Chunk, func() { step++; p.Draw(dst, 1, 0, step) })
}
