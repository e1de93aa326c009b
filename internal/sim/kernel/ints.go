package kernel

// An IntOp is a step of the neuron interpreter on a block of int64 values, none
// of whose results may overflow. A truth value is 1 or 0.
type IntOp uint8

// The operations on integers. A shift is by 0 to 63 bits. The assembly depends
// on their order.
const (
	IntAdd    IntOp = iota // a + b
	IntSub                 // a - b
	IntMul                 // a * b
	IntMul32               // a * b, where both fit an int32
	IntLeft                // a << b
	IntRight               // a >> b
	IntAnd                 // a & b
	IntMin                 // the lesser of a and b
	IntMax                 // the greater of a and b
	IntLess                // a < b
	IntEqual               // a == b
	IntSelect              // b if a is not 0, and else c
)

// Apply is as [FloatOp.Apply].
func (op IntOp) Apply(dst, a, b, c []int64) {
	if done := op.applyVector(dst, &a, &b, &c); done < len(dst) {
		op.applyGo(done, dst, a, b, c)
	}
}

// applyGo is Apply for the elements from one on.
func (op IntOp) applyGo(from int, dst, a, b, c []int64) {
	ia, ib, ic := indexMask(a), indexMask(b), indexMask(c)
	switch op {
	case IntAdd:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] + b[j&ib]
		}
	case IntSub:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] - b[j&ib]
		}
	case IntMul, IntMul32:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] * b[j&ib]
		}
	case IntLeft:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] << (b[j&ib] & 63)
		}
	case IntRight:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] >> (b[j&ib] & 63)
		}
	case IntAnd:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] & b[j&ib]
		}
	case IntMin:
		for j := from; j < len(dst); j++ {
			dst[j] = min(a[j&ia], b[j&ib])
		}
	case IntMax:
		for j := from; j < len(dst); j++ {
			dst[j] = max(a[j&ia], b[j&ib])
		}
	case IntLess:
		for j := from; j < len(dst); j++ {
			dst[j] = choose[int64](a[j&ia] < b[j&ib], 1, 0)
		}
	case IntEqual:
		for j := from; j < len(dst); j++ {
			dst[j] = choose[int64](a[j&ia] == b[j&ib], 1, 0)
		}
	case IntSelect:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] != 0, b[j&ib], c[j&ic])
		}
	}
}

// Fit copies a to dst, bringing each value into r. It returns how many lay
// outside, of those whose element of counted is not 0. The operands are as in
// [FloatOp.Apply].
func (r Range) Fit(dst, a, counted []int64) (clips int64) {
	done, clips := r.fitVector(dst, a, counted)
	if done < len(dst) {
		clips += r.fitGo(done, dst, a, counted)
	}
	return clips
}

// fitGo is Fit for the elements from one on.
func (r Range) fitGo(from int, dst, a, counted []int64) (clips int64) {
	ia, ic := indexMask(a), indexMask(counted)
	for j := from; j < len(dst); j++ {
		var clipped int64
		counts := counted[j&ic] != 0
		if dst[j] = r.fit(a[j&ia], &clipped); counts {
			clips += clipped
		}
	}
	return clips
}

// TakeSums sets dst[j] to sums[j] + counts[j]*weight, or to top if that is less,
// and clears the sums. It returns how many exceeded top.
func TakeSums(dst []int64, sums []uint32, counts []uint16, weight uint32, top int64) (clips int64) {
	sums, counts = sums[:len(dst)], counts[:len(dst)]
	done, clips := takeSumsVector(dst, sums, counts, weight, top)
	return clips + takeSumsGo(dst[done:], sums[done:], counts[done:], weight, top)
}

func takeSumsGo(dst []int64, sums []uint32, counts []uint16, weight uint32, top int64) (clips int64) {
	sums, counts = sums[:len(dst)], counts[:len(dst)]
	for j := range dst {
		sum := int64(sums[j]) + int64(counts[j])*int64(weight)
		if sum > top {
			sum = top
			clips++
		}
		dst[j], sums[j] = sum, 0
	}
	return clips
}
