package datapath_test

import (
	"fmt"
	"math"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/spikefit/spikefit/fixedpoint"
	"github.com/spikefit/spikefit/hw/datapath"
	"github.com/spikefit/spikefit/hw/memory"
	"github.com/spikefit/spikefit/internal/sim/circuit"
	"github.com/spikefit/spikefit/internal/sim/program"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/neuron"
)

// lower returns the circuit of a line that sets v, the voltage, from v, the current w and due.
func lower(a datapath.Arithmetic, line string) (*circuit.Circuit, error) {
	text := fmt.Sprintf("inputs: [due]\nstate: [v, {name: w, like: current}]\nstep: ['v = %s', w = w + floor(due)]", line)
	p := simtest.Must(simtest.Must(neuron.Parse("m.yaml", []byte(text))).Program(program.Setting{Step: 1, FixedPoint: true}))
	state := []memory.Field{{Name: "v", Width: a.Voltage.Width(), Format: &a.Voltage}, {Name: "w", Width: a.Current.Width(), Format: &a.Current}}
	return a.Lower(p, state, nil, [2]int{3, 9})
}

// An expression is the text of a line, and its exact value.
type expression struct {
	text  string
	value *big.Rat
}

func floor(x *big.Rat, frac int) *big.Rat {
	scale := new(big.Rat).SetFloat64(math.Ldexp(1, frac))
	y := new(big.Rat).Mul(x, scale)
	return y.Quo(y.SetInt(new(big.Int).Div(y.Num(), y.Denom())), scale)
}

func drawExpression(t *rapid.T, leaves []expression, depth int) expression {
	kind := rapid.IntRange(0, 11).Draw(t, "kind")
	if depth == 0 || kind == 0 {
		return rapid.SampledFrom(leaves).Draw(t, "leaf")
	}
	a, b, z := drawExpression(t, leaves, depth-1), drawExpression(t, leaves, depth-1), new(big.Rat)
	low, high := a, b
	if a.value.Cmp(b.value) > 0 {
		low, high = b, a
	}
	both := func(format string, value *big.Rat) expression {
		return expression{fmt.Sprintf(format, a.text, b.text), value}
	}
	switch kind {
	case 1, 2:
		return both("(%s + %s)", z.Add(a.value, b.value))
	case 3, 4:
		return both("(%s - %s)", z.Sub(a.value, b.value))
	case 5:
		return both("%s*%s", z.Mul(a.value, b.value))
	case 6:
		return both("min(%s, %s)", low.value)
	case 7:
		return both("when(%s <= %s, %[2]s, %[1]s)", high.value)
	case 8:
		return both("(abs(%s) - %s/16)", z.Sub(z.Abs(a.value), new(big.Rat).Quo(b.value, big.NewRat(16, 1))))
	}
	if divisor := rapid.SampledFrom([]float64{3, 10, 49, 0.75, 1000}).Draw(t, "divisor"); kind > 9 && strings.Contains(a.text, "v") {
		z.Quo(a.value, new(big.Rat).SetFloat64(divisor))
		if kind == 10 {
			return expression{fmt.Sprintf("floor(%s/%v)", a.text, divisor), floor(z, 0)}
		}
		return expression{fmt.Sprintf("round(%s/%v, 1)", a.text, divisor), floor(z.Add(z, big.NewRat(1, 4)), 1)}
	}
	return expression{"floor(" + a.text + ", 2)", floor(a.value, 2)}
}

// The circuit must give what docs/neurons.md defines, worked out in exact fractions.
func TestALineIsExactUntilItIsStored(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		format := func(signed bool) fixedpoint.Format {
			frac := rapid.IntRange(-2, 14).Draw(t, "frac")
			return fixedpoint.Format{Signed: signed, Int: rapid.IntRange(3, 12).Draw(t, "int"), Frac: frac}
		}
		a := datapath.Arithmetic{
			Voltage: format(true), Current: format(rapid.Bool().Draw(t, "signed")), RingBits: 12, CoefficientBits: rapid.IntRange(1, 20).Draw(t, "F"),
			Mode: fixedpoint.Mode{Rounding: fixedpoint.Rounding(rapid.IntRange(0, 4).Draw(t, "rounding")), Overflow: fixedpoint.Overflow(rapid.IntRange(0, 1).Draw(t, "overflow"))},
		}
		word := func(f fixedpoint.Format) int64 {
			return rapid.Int64Range(int64(f.Min()/f.Step()), int64(f.Max()/f.Step())).Draw(t, "word")
		}
		v, w, ex, in := word(a.Voltage), word(a.Current), rapid.Int64Range(0, 4095).Draw(t, "ex"), rapid.Int64Range(0, 4095).Draw(t, "in")
		leaf := func(text string, x float64) expression { return expression{text, new(big.Rat).SetFloat64(x)} }
		e := drawExpression(t, []expression{
			leaf("v", float64(v)*a.Voltage.Step()), leaf("w", float64(w)*a.Current.Step()), leaf("due", float64(ex)/8-float64(in)/512),
			leaf("0", 0), leaf("(-0.375)", -0.375), leaf("2", 2), leaf("5", 5),
		}, 3)
		c, err := lower(a, e.text)
		if err != nil {
			t.Skip(err)
		}
		random := rapid.Uint32().Draw(t, "random")
		lanes := circuit.Lanes{State: [][]int64{{v}, {w}}, Input: [2][]int64{{ex}, {in}}, Random: [][]int64{{int64(random)}, {0}}}
		circuit.NewMachine(c, nil).Step(&lanes)

		frac := a.Voltage.Frac + a.CoefficientBits
		kept := floor(e.value, frac)
		kept.Mul(kept, new(big.Rat).SetFloat64(math.Ldexp(1, frac)))
		if !kept.Num().IsInt64() {
			t.Skip("too large for the reference")
		}
		want, _ := a.Voltage.Narrow(fixedpoint.WideOf(kept.Num().Int64()), uint(a.CoefficientBits), a.Mode, random)
		if got := lanes.State[0][0]; got != want {
			t.Fatalf("v = %s gives %d, want %d", e.text, got, want)
		}
	})
}

func TestAQuotientIsRoundedExactly(t *testing.T) {
	word := fixedpoint.Format{Signed: true, Int: 11}
	for _, divisor := range []float64{3, 10, 49, 100, 2047} {
		for name, round := range map[string]func(float64) float64{"floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc} {
			line := fmt.Sprintf("%s(v/%v)", name, divisor)
			machine := circuit.NewMachine(simtest.Must(lower(datapath.Arithmetic{Voltage: word, Current: word, RingBits: 8, CoefficientBits: 18}, line)), nil)
			for v := int64(-2048); v < 2048; v++ {
				lanes := circuit.Lanes{State: [][]int64{{v}, {0}}, Input: [2][]int64{{0}, {0}}}
				if machine.Step(&lanes); float64(lanes.State[0][0]) != round(float64(v)/divisor) {
					t.Fatalf("%s is %d for v = %d", line, lanes.State[0][0], v)
				}
			}
		}
	}
}

func TestExpIsAsPreciseAsTheManualSays(t *testing.T) {
	word := fixedpoint.Format{Signed: true, Int: 17, Frac: 30}
	m, table := datapath.ExpTable(), []int64(nil)
	for addr := range m.Depth {
		table = append(table, int64(m.Get(addr, memory.Field{Width: m.Width})))
	}
	for _, bits := range []int{1, 18, 30} {
		machine := circuit.NewMachine(simtest.Must(lower(datapath.Arithmetic{Voltage: word, Current: word, RingBits: 8, CoefficientBits: bits}, "exp(v)")), table)
		var clips int64
		for x := -40.0; x < 14; x += 0.0137 {
			lanes := circuit.Lanes{State: [][]int64{{int64(x / word.Step())}, {0}}, Input: [2][]int64{{0}, {0}}}
			machine.Step(&lanes)
			got, want := float64(lanes.State[0][0])*word.Step(), min(math.Exp(x), 65536)
			if math.Abs(got-want) > 2e-5*want+math.Ldexp(1, -bits) {
				t.Fatalf("with %d bits, exp(%v) is %v, want %v", bits, x, got, want)
			}
			if want == 65536 {
				clips++
			}
		}
		if machine.Clips[0] != clips {
			t.Errorf("with %d bits, the counters are %v, want %d clips of exp", bits, machine.Clips, clips)
		}
	}
}

func TestATermThatIsTooWideIsNamed(t *testing.T) {
	word := fixedpoint.Format{Signed: true, Int: 16, Frac: 15}
	_, err := lower(datapath.Arithmetic{Voltage: word, Current: word, RingBits: 24, CoefficientBits: 18}, "due + v*v*v*v*v")
	if err == nil || !strings.HasPrefix(err.Error(), "m.yaml:3:26: ") || !strings.Contains(err.Error(), "needs 156 bits") || !strings.Contains(err.Error(), "temporary") {
		t.Errorf("got %v", err)
	}
}

// Random lines seldom meet a tie, so here every one is met.
func TestEveryRoundingOfEveryWord(t *testing.T) {
	word := fixedpoint.Format{Signed: true, Int: 6}
	for rounding := fixedpoint.Floor; rounding < fixedpoint.Stochastic; rounding++ {
		a := datapath.Arithmetic{Voltage: word, Current: word, RingBits: 8, CoefficientBits: 4, Mode: fixedpoint.Mode{Rounding: rounding}}
		machine := circuit.NewMachine(simtest.Must(lower(a, "v/8")), nil)
		for v := int64(-64); v < 64; v++ {
			lanes := circuit.Lanes{State: [][]int64{{v}, {0}}, Input: [2][]int64{{0}, {0}}}
			machine.Step(&lanes)
			if want, _ := word.Quantize(float64(v)/8, a.Mode, 0); float64(lanes.State[0][0]) != want {
				t.Errorf("%v of %d/8 is %d, want %v", rounding, v, lanes.State[0][0], want)
			}
		}
	}
}

func TestNoTwoRoundingsShareARandomBit(t *testing.T) {
	for n := 1; n < 20; n++ {
		taken := map[[2]int]bool{}
		for i := range n {
			s := datapath.ShareOf(i, n)
			for bit := s.Offset; bit < s.Offset+s.Bits; bit++ {
				if bit >= 64 || taken[[2]int{s.Draw, bit}] {
					t.Fatalf("rounding %d of %d gets %+v", i, n, s)
				}
				taken[[2]int{s.Draw, bit}] = true
			}
		}
	}
}
