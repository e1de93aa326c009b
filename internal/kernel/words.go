package kernel

import "github.com/spikefit/spikefit/internal/rng"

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
	k0, k1 := uint32(key), uint32(key>>32)
	for ; len(dst) >= 2; dst, pair = dst[2:], pair+1 {
		dst[0], dst[1] = rng.Threefry(k0, k1, pair, step)
	}
	if len(dst) == 1 {
		dst[0], _ = rng.Threefry(k0, k1, pair, step)
	}
}
