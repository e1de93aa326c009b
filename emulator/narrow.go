package emulator

import (
	"math"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/sim/kernel"
)

// narrowBlock loads neurons into the vector kernels, or fails with errTooWide.
func narrowBlock(m *Machine, cores []*core) (neurons, []uint32, error) {
	return newBlock(m.img, cores, integers[int32](), func(p *parameters) (stepper[int32, uint32], error) {
		k := newFixedParams(p)
		if max(digits(k.voltage), digits(k.current), k.ringBits) > 31 || max(k.weight[0], k.weight[1]) > math.MaxUint16 || k.bits < 1 || k.bits > 30 {
			return nil, errTooWide
		}
		if k.held {
			return k.heldKernel()
		}
		return k.exactKernel()
	})
}

func (k *fixedParams) feed() kernel.Feed {
	return kernel.Feed{Weight: [2]uint32{uint32(k.weight[0]), uint32(k.weight[1])}, RingMax: 1<<k.ringBits - 1}
}

func (k *fixedParams) rangeOf(f fixedpoint.Format) kernel.Range {
	r := kernel.Range{Max: int64(1)<<digits(f) - 1, Wrap: k.mode.Overflow == fixedpoint.Wrap}
	if f.Signed {
		r.Min = -r.Max - 1
	}
	return r
}

func (k *fixedParams) exactKernel() (stepper[int32, uint32], error) {
	if k.sumBits() > 63 || k.biasShift != 0 {
		return nil, errTooWide
	}
	rounder, step := kernel.Rounder{Bits: uint(k.bits)}, int64(1)<<k.bits
	switch k.mode.Rounding {
	case fixedpoint.Zero:
		rounder.Negative = step - 1
	case fixedpoint.Nearest:
		rounder.Always = step / 2
	case fixedpoint.Even:
		rounder.Always, rounder.Odd = step/2-1, 1
	}
	return &kernel.Fixed{
		Feed: k.feed(), Keep: []int64{k.keep}, Threshold: []int64{k.threshold}, Bias: []int64{k.bias},
		Decay: [2][]int64{{k.decay[0]}, {k.decay[1]}}, Gain: [2][]int64{{k.gain[0]}, {k.gain[1]}},
		GainShift: kernel.ShiftBy(k.gainShift), InputShift: [2]kernel.Shift{kernel.ShiftBy(k.inputShift[0]), kernel.ShiftBy(k.inputShift[1])},
		Rounder: rounder, Voltage: k.rangeOf(k.voltage), Current: k.rangeOf(k.current),
	}, nil
}

func (k *fixedParams) heldKernel() (stepper[int32, uint32], error) {
	in := k.inputShift
	if k.mode.Rounding != fixedpoint.Floor || min(k.voltageShift, in[0], in[1]) < 1 || max(k.voltageShift, in[0], in[1]) > 63 || digits(k.total) > 31 {
		return nil, errTooWide
	}
	return &kernel.Held{
		Feed: k.feed(), Keep: []int64{k.keep}, Resistance: []int64{k.resistance},
		Offset: []int64{k.offset}, Rest: []int64{k.rest}, Threshold: []int64{k.threshold},
		Decay: [2][]int64{{k.decay[0]}, {k.decay[1]}}, Gain: [2][]int64{{k.gain[0]}, {k.gain[1]}},
		InputShift: [2]uint{uint(in[0]), uint(in[1])}, KeepShift: uint(k.bits), VoltageShift: uint(k.voltageShift),
		Voltage: k.rangeOf(k.voltage), Current: k.rangeOf(k.current), Total: k.rangeOf(k.total),
	}, nil
}
