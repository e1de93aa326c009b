package fixedpoint_test

import (
	"fmt"

	"github.com/spikefit/spikefit/fixedpoint"
)

// A voltage decays by a constant factor, in integers as a chip does it.
func Example() {
	voltage := fixedpoint.Fit(12, true, 80)
	mode := fixedpoint.Mode{Rounding: fixedpoint.Nearest}
	v, _ := voltage.Encode(15, mode, 0)
	decay, _ := fixedpoint.Format{Frac: 16}.Encode(0.99, mode, 0)

	next, clipped := voltage.Narrow(fixedpoint.Mul(int64(v), int64(decay)), 16, mode, 0)
	fmt.Println(voltage, voltage.Decode(uint64(next)), clipped)
	fmt.Println(voltage.Quantize(200, mode, 0))
	// Output:
	// s7.4 14.875 false
	// 127.9375 true
}
