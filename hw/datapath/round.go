package datapath

import (
	"slices"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
)

// store keeps a coefficient's bits below the step of a variable, rounds those off,
// and brings the result into the variable's range.
func (l *lowering) store(op *program.Op) term {
	format := l.FormatOf(op.Into)
	t := l.round(l.floor(op.Args[0], format.Frac+l.CoefficientBits), op.Into, false)
	kind := circuit.Saturate
	if l.ModeOf(op.Into).Overflow == fixedpoint.Wrap {
		kind = circuit.Wrap
	}
	t.ref = l.b.Fit(kind, t.ref, format.Width(), format.Signed, l.truth(op.Args[1]), l.counter(CounterOf(op.Into)))
	return t
}

// CounterOf returns the name under which the clips of a variable are counted:
// "voltage" or "current" if it has the chip's format for those, and else its own
// in quotes.
func CounterOf(d *program.Declaration) string {
	if d.Like == program.LikeVoltage || d.Like == program.LikeCurrent {
		return d.Like
	}
	return `"` + d.Name + `"`
}

func (l *lowering) counter(name string) int {
	if !slices.Contains(l.counters, name) {
		l.counters = append(l.counters, name)
	}
	return slices.Index(l.counters, name)
}

// round rounds a term to the step of a variable. Where there is nothing to round
// off, it takes a share of the random bits only if always is set.
func (l *lowering) round(t term, d *program.Declaration, always bool) term {
	b, frac, rounding := l.b, l.FormatOf(d).Frac, l.ModeOf(d).Rounding
	drop := min(t.frac-frac, 2*circuit.MaxBits)
	var share Share
	if rounding == fixedpoint.Stochastic && (drop > 0 || always) {
		share = ShareOf(l.rounded, l.roundings)
		l.rounded++
	}
	if drop > 0 {
		// Each rounding adds something below one step, and then takes the floor.
		one := b.Const(1)
		switch half := b.Shift(one, drop-1); rounding {
		case fixedpoint.Zero:
			t.ref = b.Add(t.ref, b.Select(b.Less(t.ref, b.Const(0)), b.Sub(b.Shift(one, drop), one), b.Const(0)))
		case fixedpoint.Nearest:
			t.ref = b.Add(t.ref, half)
		case fixedpoint.Even:
			t.ref = b.Add(t.ref, b.Select(b.Low(b.Shift(t.ref, -drop), 1), half, b.Sub(half, one)))
		case fixedpoint.Stochastic:
			t.ref = b.Add(t.ref, l.random(share, drop))
		}
	}
	return term{ref: l.align(t, frac), frac: frac}
}

// random returns [Share.Fraction] in units of 2^-n steps, rounded down.
func (l *lowering) random(s Share, n int) circuit.Ref {
	b, bits := l.b, min(s.Bits, n)
	part := func(word, from, to int) circuit.Ref { // bits of a word, counted from its top
		return b.Low(b.Shift(b.Random(2*s.Draw+word), to-32), to-from)
	}
	var value circuit.Ref
	switch from, to := s.Offset, s.Offset+bits; {
	case to <= 32:
		value = part(0, from, to)
	case from >= 32:
		value = part(1, from-32, to-32)
	default:
		value = b.Add(b.Shift(part(0, from, 32), to-32), part(1, 0, to-32))
	}
	if value = b.Shift(value, n-bits); s.Centered && n > bits {
		value = b.Add(value, b.Shift(b.Const(1), n-bits-1))
	}
	return value
}
