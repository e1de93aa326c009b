package kernel

import "unsafe"

// The interpreters' loops use AVX2 at both vector levels. Each function here
// returns how many leading elements it did. Operands that are too short are left
// to the twin, which panics. Operands go by pointer, since copying their headers
// from call to call takes as long as a short loop.

func (op FloatOp) applyVector(dst []float64, a, b, c *[]float64) int {
	n := whole(len(dst), 4)
	if n == 0 || !covers(*a, n) || op < FloatFloor && !covers(*b, n) || op == FloatSelect && !covers(*c, n) {
		return 0
	}
	floatOpAVX2(uint8(op), &dst[0], a, b, c, n)
	return n
}

func (op IntOp) applyVector(dst []int64, a, b, c *[]int64) int {
	n := whole(len(dst), 4)
	if n == 0 || !covers(*a, n) || !covers(*b, n) || op >= IntSelect && !covers(*c, n) {
		return 0
	}
	intOpAVX2(uint8(op), &dst[0], a, b, c, n)
	return n
}

func (r Range) fitVector(dst, a, counted []int64) (done int, clips int64) {
	switch n := whole(len(dst), 4); {
	case n == 0 || !covers(a, n) || !covers(counted, n):
		return 0, 0
	case r.Wrap:
		return n, wrapAVX2(&dst[0], &a, &counted, r.Min, r.Max, n)
	default:
		return n, saturateAVX2(&dst[0], &a, &counted, r.Min, r.Max, n)
	}
}

func takeSumsVector(dst []int64, sums []uint32, counts []uint16, weight uint32, top int64) (done int, clips int64) {
	if done = whole(len(dst), 4); done > 0 {
		clips = takeSumsAVX2(&dst[0], &sums[0], &counts[0], int64(weight), top, done)
	}
	return done, clips
}

func addCountsVector(sums []float64, counts []uint16, weight float64) int {
	n := whole(len(sums), 4)
	if n > 0 {
		addCountsAVX2(&sums[0], &counts[0], weight, n)
	}
	return n
}

func skipZeros[T float64 | int64](values []T) int {
	switch n, first := whole(len(values), 16), (*byte)(unsafe.Pointer(unsafe.SliceData(values))); {
	case n == 0:
		return 0
	case T(1)/2 == 0:
		return skipZeroIntsAVX2(first, n)
	default:
		return skipZeroFloatsAVX2(first, n)
	}
}

func skipFinite(values []float64) int {
	n := whole(len(values), 16)
	if n == 0 {
		return 0
	}
	return skipFiniteAVX2((*byte)(unsafe.Pointer(&values[0])), n)
}
