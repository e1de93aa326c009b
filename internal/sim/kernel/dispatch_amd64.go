package kernel

import (
	"math/bits"
	"unsafe"

	"golang.org/x/sys/cpu"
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

// whole returns how many of n elements fill groups of a size, a power of 2. It is
// 0 without vectors.
func whole(n, size int) int {
	if level == Go {
		return 0
	}
	return n &^ (size - 1)
}

// covers reports whether a column has values for n elements.
func covers[T any](column []T, n int) bool { return len(column) >= n || len(column) == 1 }

// columns returns the first of a struct's consecutive columns, having checked that
// they all cover n neurons. Kernels that take columns use AVX2 at both vector levels.
func columns[T any](first *[]T, count, n int) *[]T {
	for _, column := range unsafe.Slice(first, count) {
		if !covers(column, n) {
			panic("kernel: a column is too short")
		}
	}
	return first
}

func wordsVector(dst []uint32, key uint64, pair, step uint32) int {
	const block = 256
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
	const block = 128
	if level == Go || len(words) < 16 || p.used == 0 {
		return 0
	}
	n := len(words) &^ (block - 1)
	if n > 0 {
		p.countBlocks(dst[:n], words[:n])
	}
	if n < len(words) {
		var lastWords [block]uint32
		var last [block]uint16
		copy(lastWords[:], words[n:])
		p.countBlocks(last[:], lastWords[:])
		copy(dst[n:], last[:])
	}
	return len(words)
}

func (p *Poisson) countBlocks(dst []uint16, words []uint32) {
	if level == AVX512 {
		countAVX512(&dst[0], &words[0], len(words), &p.high, p.used, &p.unsure[0])
	} else {
		countAVX2(&dst[0], &words[0], len(words), &p.high, p.used, &p.unsure[0])
	}
	for block, mask := range p.unsure[:len(words)/64] {
		for ; mask != 0; mask &= mask - 1 {
			j := 64*block + bits.TrailingZeros64(mask)
			p.countGo(dst[j:j+1], words[j:j+1])
		}
	}
}

func leakVector(k *Leak, v, current, current2 []float64, counts []uint16, above []uint64) int {
	n, second := whole(len(v), 8), current2 != nil
	if n == 0 {
		return 0
	}
	if k.own(second) {
		if second {
			leakTwoOwnAVX2(columns(&k.Keep, 7, n), k.Weight, &v[0], &current[0], &current2[0], &counts[0], &above[0], n)
		} else {
			leakOneOwnAVX2(columns(&k.Keep, 5, n), k.Weight, &v[0], &current[0], nil, &counts[0], &above[0], n)
		}
		return n
	}
	fields := &[8]float64{k.Keep[0], k.Drive[0], k.Threshold[0], k.Gain[0], k.Decay[0], 7: k.Weight}
	if second {
		fields[5], fields[6] = k.Gain2[0], k.Decay2[0]
	}
	switch {
	case level == AVX512 && second:
		leakTwoAVX512(fields, &v[0], &current[0], &current2[0], &counts[0], &above[0], n)
	case level == AVX512:
		leakOneAVX512(fields, &v[0], &current[0], nil, &counts[0], &above[0], n)
	case second:
		leakTwoAVX2(fields, &v[0], &current[0], &current2[0], &counts[0], &above[0], n)
	default:
		leakOneAVX2(fields, &v[0], &current[0], nil, &counts[0], &above[0], n)
	}
	return n
}

// lead is how many groups are on their way from memory during delivery.
const lead = 160

func addFloatsVector(sums []float64, cursors []Cursor, due []uint32) bool {
	if level == Go || len(due) == 0 {
		return false
	}
	addFloatsPrefetch(&sums[0], (*byte)(unsafe.Pointer(&cursors[0])), &due[0], len(due), min(lead, 8*len(due)))
	return true
}

func addIntsVector(sums []uint32, cursors []Cursor, due []uint32) bool {
	if level == Go || len(due) == 0 {
		return false
	}
	addIntsPrefetch(&sums[0], (*byte)(unsafe.Pointer(&cursors[0])), &due[0], len(due), min(lead, 8*len(due)))
	return true
}
