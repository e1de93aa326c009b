package rtlgen

import (
	"encoding/binary"
	"encoding/hex"
	"math/big"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/internal/rng"
)

// A locator finds where a memory has changed, without a copy of it.
//
// The words are cut into a few blocks. For a block of n words with hashes
// h[0..n), it holds the sums of h[i] and of (n-i)*h[i], modulo a prime. A change
// to word i alone moves the second sum n-i times as far as the first.
type locator []blockSums

type blockSums struct{ plain, weighted uint64 }

const (
	locatorPrime  = 1<<61 - 1
	locatorBlocks = 8
)

func blockSize(depth int) int { return max(64, (depth+locatorBlocks-1)/locatorBlocks) }

func newLocator(m *hw.Memory) (l locator) {
	word, size := newWord(m), blockSize(m.Depth)
	for first := 0; first < m.Depth; first += size {
		var s blockSums
		for addr := first; addr < min(first+size, m.Depth); addr++ {
			m.Word(addr, word)
			s.plain = addMod(s.plain, hashWord(addr, word))
			s.weighted = addMod(s.weighted, s.plain)
		}
		l = append(l, s)
	}
	return l
}

// hashWord returns 60 bits. The address keeps two like changes from passing for
// one halfway between them.
func hashWord(addr int, word []uint64) uint64 {
	h := uint64(addr) * 0x9e3779b97f4a7c15
	for _, limb := range word {
		h = rng.Mix(h + limb)
	}
	return h >> 4
}

func addMod(a, b uint64) uint64 { return min(a+b, a+b-locatorPrime) }

func (l locator) String() string {
	var b []byte
	for _, s := range l {
		b = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(b, s.plain), s.weighted)
	}
	return hex.EncodeToString(b)
}

// locate compares m with the memory whose locator is given. Unless they are the
// same, the first changed word lies from first to last.
func locate(m *hw.Memory, original string) (first, last int, same bool) {
	now := newLocator(m)
	was, err := hex.DecodeString(original)
	if err != nil || len(was) != 16*len(now) {
		return 0, m.Depth - 1, false
	}
	size := blockSize(m.Depth)
	for i, s := range now {
		old := blockSums{binary.BigEndian.Uint64(was[16*i:]), binary.BigEndian.Uint64(was[16*i+8:])}
		if s == old {
			continue
		}
		first, end := i*size, min((i+1)*size, m.Depth)
		if back := s.ratio(old); back >= 1 && back <= int64(end-first) {
			return end - int(back), end - int(back), false
		}
		return first, end - 1, false
	}
	return 0, 0, true
}

// ratio divides the change in the weighted sum by that in the plain one, or returns 0.
func (s blockSums) ratio(old blockSums) int64 {
	prime := big.NewInt(locatorPrime)
	x := big.NewInt(int64(s.plain - old.plain))
	if x.ModInverse(x, prime) == nil {
		return 0
	}
	return x.Mul(x, big.NewInt(int64(s.weighted-old.weighted))).Mod(x, prime).Int64()
}
