package kernel

import (
	"math"

	"github.com/spikefit/spikefit/internal/exact"
)

// A FloatOp is a step of the neuron interpreter on a block of float64 values. A
// truth value is 1 or 0.
type FloatOp uint8

// The operations on floats. The assembly depends on their order.
const (
	FloatAdd    FloatOp = iota // a + b
	FloatSub                   // a - b
	FloatMul                   // a * b
	FloatMin                   // a if a < b, and else b
	FloatMax                   // a if a > b, and else b
	FloatLess                  // a < b
	FloatAtMost                // a <= b
	FloatEqual                 // a == b
	FloatSelect                // b if a is not 0, and else c
	FloatFloor                 // a, rounded down
	FloatExp                   // exact.Exp(a)
)

// Apply sets each element of dst from the operands that op has; the others may
// be nil. An operand is as long as dst, or has one value for all. It may be dst
// itself. Which NaN comes of arithmetic on two of them is not defined.
func (op FloatOp) Apply(dst, a, b, c []float64) {
	if done := op.applyVector(dst, &a, &b, &c); done < len(dst) {
		op.applyGo(done, dst, a, b, c)
	}
}

// applyGo is Apply for the elements from one on.
func (op FloatOp) applyGo(from int, dst, a, b, c []float64) {
	ia, ib, ic := indexMask(a), indexMask(b), indexMask(c)
	switch op {
	case FloatAdd:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] + b[j&ib]
		}
	case FloatSub:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] - b[j&ib]
		}
	case FloatMul:
		for j := from; j < len(dst); j++ {
			dst[j] = a[j&ia] * b[j&ib]
		}
	case FloatMin:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] < b[j&ib], a[j&ia], b[j&ib])
		}
	case FloatMax:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] > b[j&ib], a[j&ia], b[j&ib])
		}
	case FloatLess:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] < b[j&ib], 1., 0)
		}
	case FloatAtMost:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] <= b[j&ib], 1., 0)
		}
	case FloatEqual:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] == b[j&ib], 1., 0)
		}
	case FloatSelect:
		for j := from; j < len(dst); j++ {
			dst[j] = choose(a[j&ia] != 0, b[j&ib], c[j&ic])
		}
	case FloatFloor:
		for j := from; j < len(dst); j++ {
			dst[j] = math.Floor(a[j&ia])
		}
	case FloatExp:
		for j := from; j < len(dst); j++ {
			dst[j] = exact.Exp(a[j&ia])
		}
	}
}

// AddCounts adds counts[j]*weight to each sums[j].
func AddCounts(sums []float64, counts []uint16, weight float64) {
	counts = counts[:len(sums)]
	done := addCountsVector(sums, counts, weight)
	addCountsGo(sums[done:], counts[done:], weight)
}

func addCountsGo(sums []float64, counts []uint16, weight float64) {
	counts = counts[:len(sums)]
	for j := range sums {
		sums[j] += float64(float64(counts[j]) * weight)
	}
}
