package pipeline

import (
	"fmt"
	"math/big"
	"slices"
	"strings"
)

// A signal is a wire or a register.
type signal struct {
	name string
	bits int
}

// String returns the signal as it is declared.
func (s *signal) String() string { return fmt.Sprintf("[%d:0] %s", s.bits-1, s.name) }

// A bit is one of a signal's, or else the constant that index gives.
type bit struct {
	of    *signal
	index int
}

// A vector is a number in two's complement, from bit 0 up. Its last bit goes on
// for ever, so shifts and changes of width only pick bits.
type vector []bit

// vector returns the value in the low bits of a signal.
func (s *signal) vector(bits int, signed bool) vector {
	v := make(vector, bits)
	for i := range v {
		v[i] = bit{s, i}
	}
	return v.fit(bits, signed)
}

func constant(n int64) vector {
	v := make(vector, 64)
	for i := range v {
		v[i].index = int(n >> i & 1)
	}
	return v
}

func (v vector) sign() vector { return v[len(v)-1:] }

// slice returns so many bits from one on. Those below bit 0 are zeros.
func (v vector) slice(from, bits int) vector {
	out := make(vector, bits)
	for i := max(-from, 0); i < bits; i++ {
		out[i] = v[min(from+i, len(v)-1)]
	}
	return out
}

// fit returns the number that the low bits make.
func (v vector) fit(bits int, signed bool) vector {
	if signed {
		return v.slice(0, bits)
	}
	return append(v.slice(0, bits), bit{})
}

// low returns Verilog for so many low bits.
func (v vector) low(bits int) string { return v.slice(0, bits).String() }

// String returns Verilog for the bits as they stand.
func (v vector) String() string {
	var parts []string
	for len(v) > 0 {
		text, n := v.run()
		parts, v = append(parts, text), v[n:]
	}
	slices.Reverse(parts)
	return concatenation(parts)
}

// run returns Verilog for as many of the first bits as one term can give.
func (v vector) run() (text string, n int) {
	first := v[0]
	count := func(belongs func(i int) bool) (n int) {
		for n < len(v) && v[n].of == first.of && belongs(n) {
			n++
		}
		return n
	}
	if first.of == nil {
		value := new(big.Int)
		n = count(func(int) bool { return true })
		for i, b := range v[:n] {
			value.SetBit(value, i, uint(b.index))
		}
		return fmt.Sprintf("%d'h%x", n, value), n
	}
	if n = count(func(i int) bool { return v[i] == first }); n > 1 {
		return fmt.Sprintf("{%d{%v}}", n, v[:1]), n
	}
	switch n = count(func(i int) bool { return v[i].index == first.index+i }); n {
	case first.of.bits:
		return first.of.name, n
	case 1:
		return fmt.Sprintf("%s[%d]", first.of.name, first.index), n
	}
	return fmt.Sprintf("%s[%d:%d]", first.of.name, first.index+n-1, first.index), n
}

// concatenation joins terms, of which the first is the most significant.
func concatenation(terms []string) string {
	if len(terms) == 1 {
		return terms[0]
	}
	return "{" + strings.Join(terms, ", ") + "}"
}
