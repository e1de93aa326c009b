package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// fixedNames are the fields of fixedConstants.
const fixedNames = `keep bias decay0 decay1 gain0 gain1 gainLeft gainRight left0 left1 right0 right1 bits
	voltageOffset voltageMask voltageMin currentOffset currentMask currentMin`

// fixedColumns are the slices of Fixed.
const fixedColumns = "keep threshold decay0 decay1 gain0 gain1 bias"

// fixed generates Fixed for the rounding modes that add a constant.
func fixed(s isa) {
	s.generate("fixed", "Fixed", fixedNames, fixedColumns, func(d *datapath) (VecVirtual, [2]VecVirtual) {
		return d.exact(func(x VecVirtual, _ int) VecVirtual { return x })
	})
}

// fixedTies generates Fixed for the modes that look at the sign or the lowest kept bit.
func fixedTies(s isa) {
	s.generate("fixedTies", "Fixed", fixedNames+" negative odd", fixedColumns, func(d *datapath) (VecVirtual, [2]VecVirtual) {
		return d.exact(func(x VecVirtual, _ int) VecVirtual {
			return d.add(d.add(x, d.and(d.signs(x), "negative")), d.and(d.right(x, "bits"), "odd"))
		})
	})
}

// fixedRandom generates Fixed for stochastic rounding.
func fixedRandom(s isa) {
	s.generate("fixedRandom", "Fixed", fixedNames+" top spare", fixedColumns, func(d *datapath) (VecVirtual, [2]VecVirtual) {
		words := d.load(d.random.Idx(d.i, 8)) // y<<32 | x
		return d.exact(func(x VecVirtual, sum int) VecVirtual {
			// Move this sum's random bits to the top of the lane, and then down into place.
			r := d.vec()
			VPSLLQ(U8([]int{32, 0, 16}[sum]), words, r)
			if sum > 0 {
				r = d.and(r, "top")
			}
			return d.add(x, d.right(r, "spare"))
		})
	})
}

// exact is the body of Fixed. dither adds to sum 0 (the voltage), 1 or 2 (the
// currents) whatever rounding adds beyond a constant.
func (d *datapath) exact(dither func(x VecVirtual, sum int) VecVirtual) (v VecVirtual, current [2]VecVirtual) {
	// With the offset added, a sum is in range if it has no bit of the mask.
	narrow := func(x VecVirtual, sum int, quantity string) VecVirtual {
		x = d.add(dither(x, sum), quantity+"Offset")
		d.forbid(x, quantity+"Mask")
		return d.add(d.right(x, "bits"), quantity+"Min")
	}
	old := [2]VecVirtual{d.state(d.current[0]), d.state(d.current[1])}
	drive := d.rightSigned(d.left(d.sub(d.mul(old[0], "gain0"), d.mul(old[1], "gain1")), "gainLeft"), "gainRight")
	v = narrow(d.add(d.add(d.mul(d.state(d.v), "keep"), "bias"), drive), 0, "voltage")
	for sign, input := range d.take() {
		input = d.right(d.left(input, bySign("left", sign)), bySign("right", sign))
		current[sign] = narrow(d.add(d.mul(old[sign], bySign("decay", sign)), input), 1+sign, "current")
	}
	return v, current
}

// heldNames are the fields of heldConstants.
const heldNames = `keep resistance offset rest decay0 decay1 gain0 gain1 right0 right1 keepShift voltageShift
	currentMask totalMin totalMask voltageMin voltageMask`

// heldColumns are the slices of Held.
const heldColumns = "keep resistance offset rest threshold decay0 decay1 gain0 gain1"

// held generates Held. It leaves negative currents to the Go twin too.
func held(s isa) {
	s.generate("held", "Held", heldNames, heldColumns, func(d *datapath) (v VecVirtual, current [2]VecVirtual) {
		fit := func(x VecVirtual, quantity string) VecVirtual {
			d.forbid(d.sub(x, quantity+"Min"), quantity+"Mask")
			return x
		}
		for sign, input := range d.take() {
			current[sign] = d.add(d.state(d.current[sign]), d.right(d.mulUnsigned(input, bySign("gain", sign)), bySign("right", sign)))
			d.forbid(current[sign], "currentMask")
		}
		total := fit(d.add(d.sub(current[0], current[1]), "offset"), "total")
		aim := fit(d.add(d.rightSigned(d.mul(total, "resistance"), "voltageShift"), "rest"), "voltage")
		gap := fit(d.sub(aim, d.state(d.v)), "voltage")
		v = fit(d.sub(aim, d.rightSigned(d.mul(gap, "keep"), "keepShift")), "voltage")
		for sign := range current {
			current[sign] = d.mulUnsigned(current[sign], bySign("decay", sign))
			VPSRLQ(U8(32), current[sign], current[sign])
		}
		return v, current
	})
}
