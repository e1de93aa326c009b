package packed

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

// Appending and setting must both give the bits that math/big does.
func TestPackedBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		widths := rapid.SliceOfN(rapid.IntRange(0, 64), 1, 12).Draw(t, "widths")
		at := rapid.IntRange(0, 130).Draw(t, "start")
		appended, set, want := New(64, 16), New(64, 16), new(big.Int)
		out := appended.AppendAt(at)
		for _, width := range widths {
			value := rapid.Uint64().Draw(t, "value") & (1<<width - 1)
			out.Put(value, uint(width))
			set.Set(at, width, ^uint64(0))
			set.Set(at, width, value)
			if got := set.Get(at, width); got != value {
				t.Fatalf("read %#x, want %#x", got, value)
			}
			want.Or(want, new(big.Int).Lsh(new(big.Int).SetUint64(value), uint(at)))
			at += width
		}
		out.Flush()
		for i := range set {
			if limb := new(big.Int).Rsh(want, uint(64*i)).Uint64(); appended[i] != limb || set[i] != limb {
				t.Fatalf("element %d: appended %#x and set %#x, want %#x", i, appended[i], set[i], limb)
			}
		}
	})
}
