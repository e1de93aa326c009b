package kernel

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"

	"github.com/spikefit/spikefit/internal/rng"
)

// Each function here runs the vector version of a kernel on as many leading
// elements as it can, and returns their number; the Go twin does the rest.

func supported() Level {
	switch x := &cpu.X86; {
	case x.HasAVX2 && x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL:
		return AVX512
	case x.HasAVX2:
		return AVX2
	}
	return Go
}

// keySchedule returns what Threefry adds to x and y before rounds 0, 4, 8 and 12.
func keySchedule(key uint64, step uint32) [8]uint32 {
	k0, k1 := uint32(key), uint32(key>>32)
	k2 := k0 ^ k1 ^ rng.ThreefryParity
	return [8]uint32{k0, k1 + step, k1, k2 + 1, k2, k0 + 2, k0, k1 + 3}
}

func wordsVector(dst []uint32, key uint64, pair, step uint32) int {
	const block = 128
	if level == Go || len(dst) < 8 {
		return 0
	}
	schedule, n := keySchedule(key, step), len(dst)&^(block-1)
	if n > 0 {
		wordBlocks(dst[:n], &schedule, pair)
	}
	if n < len(dst) { // even part of a block is faster this way
		var last [block]uint32
		wordBlocks(last[:], &schedule, pair+uint32(n/2))
		copy(dst[n:], last[:])
	}
	return len(dst)
}

func wordBlocks(dst []uint32, schedule *[8]uint32, pair uint32) {
	if level == AVX512 {
		wordsAVX512(&dst[0], len(dst), schedule, pair)
	} else {
		wordsAVX2(&dst[0], len(dst), schedule, pair)
	}
}

func (p *Poisson) countVector(dst []uint16, words []uint32) int {
	n := len(words) &^ 31
	switch {
	case level == Go || n == 0 || p.used == 0:
		return 0
	case level == AVX512:
		countAVX512(&dst[0], &words[0], n, &p.high, p.used, &p.unsure[0])
	default:
		countAVX2(&dst[0], &words[0], n, &p.high, p.used, &p.unsure[0])
	}
	for block, mask := range p.unsure[:n/32] {
		for ; mask != 0; mask &= mask - 1 {
			j := 32*block + bits.TrailingZeros32(mask)
			p.countGo(dst[j:j+1], words[j:j+1])
		}
	}
	return n
}

func leakVector(k *Leak, v, current, current2 []float64, counts []uint16, above []uint64) int {
	n, fields := len(v)&^7, (*[8]float64)(unsafe.Pointer(k))
	switch {
	case level == Go || n == 0:
		return 0
	case level == AVX512 && current2 == nil:
		leakOneAVX512(fields, &v[0], &current[0], nil, &counts[0], &above[0], n)
	case level == AVX512:
		leakTwoAVX512(fields, &v[0], &current[0], &current2[0], &counts[0], &above[0], n)
	case current2 == nil:
		leakOneAVX2(fields, &v[0], &current[0], nil, &counts[0], &above[0], n)
	default:
		leakTwoAVX2(fields, &v[0], &current[0], &current2[0], &counts[0], &above[0], n)
	}
	return n
}

// lead is how many bytes of synapses are on their way from memory during delivery.
const lead = 4096

func addFloatsVector(sums []float64, segments []Segment[float64]) bool {
	if level == Go || len(segments) == 0 {
		return false
	}
	addFloatsPrefetch(&sums[0], (*byte)(unsafe.Pointer(&segments[0])), len(segments), lead)
	return true
}

func addIntsVector(sums []uint32, segments []Segment[uint16]) bool {
	if level == Go || len(segments) == 0 {
		return false
	}
	addIntsPrefetch(&sums[0], (*byte)(unsafe.Pointer(&segments[0])), len(segments), lead)
	return true
}
