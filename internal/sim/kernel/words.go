package kernel

import (
	"math/bits"

	"github.com/spikefit/spikefit/internal/rng"
)

// Words sets dst[j] to rng.Word(key, first+j, step).
func Words(dst []uint32, key uint64, first, step uint32) {
	if first&1 == 1 && len(dst) > 0 {
		dst[0] = rng.Word(key, first, step)
		dst, first = dst[1:], first+1
	}
	done := wordsVector(dst, key, first>>1, step)
	wordsGo(dst[done:], key, (first+uint32(done))>>1, step)
}

// wordsGo fills dst with both words of each counter from (pair, step) on.
func wordsGo(dst []uint32, key uint64, pair, step uint32) {
	k := keySchedule(key, step)
	for ; len(dst) >= 4; dst, pair = dst[4:], pair+2 {
		t := twoCounters{pair, 0, pair + 1, 0}
		t = t.add(k[0], k[1]).round(13).round(15).round(26).round(6)
		t = t.add(k[2], k[3]).round(17).round(29).round(16).round(24)
		t = t.add(k[4], k[5]).round(13).round(15).round(26).round(6)
		t = t.add(k[6], k[7]).round(17)
		dst[0], dst[1], dst[2], dst[3] = t.x0, t.y0, t.x1, t.y1
	}
	for j := range dst {
		dst[j] = rng.Word(key, 2*pair+uint32(j), step)
	}
}

// keySchedule returns what Threefry adds to x and y before rounds 0, 4, 8 and 12,
// with the step already in.
func keySchedule(key uint64, step uint32) [8]uint32 {
	k0, k1 := uint32(key), uint32(key>>32)
	k2 := k0 ^ k1 ^ rng.ThreefryParity
	return [8]uint32{k0, k1 + step, k1, k2 + 1, k2, k0 + 2, k0, k1 + 3}
}

// twoCounters go through Threefry together, since each round waits for the one before.
type twoCounters struct{ x0, y0, x1, y1 uint32 }

func (t twoCounters) add(x, y uint32) twoCounters {
	return twoCounters{t.x0 + x, t.y0 + y, t.x1 + x, t.y1 + y}
}

func (t twoCounters) round(rotation int) twoCounters {
	x0, x1 := t.x0+t.y0, t.x1+t.y1
	return twoCounters{x0, bits.RotateLeft32(t.y0, rotation) ^ x0, x1, bits.RotateLeft32(t.y1, rotation) ^ x1}
}
