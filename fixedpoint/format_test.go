package fixedpoint

import (
	"encoding/json"
	"math"
	"testing"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text           string
		width          int
		min, max, step float64
	}{
		{"s16.15", 32, -65536, 65536 - 0x1p-15, 0x1p-15},
		{"u0.32", 32, 0, 1 - 0x1p-32, 0x1p-32},
		{"u-2.10", 8, 0, 255. / 1024, 1. / 1024},
		{"s5.-2", 4, -32, 28, 4},
		{"s0.0", 1, -1, 0, 1},
		{"float16", 16, -65504, 65504, 0x1p-24},
		{"float64", 64, -math.MaxFloat64, math.MaxFloat64, math.SmallestNonzeroFloat64},
	} {
		f, err := Parse(c.text)
		if err != nil || f.String() != c.text || f.Width() != c.width || f.Min() != c.min || f.Max() != c.max || f.Step() != c.step {
			t.Errorf("%s: got %v, %d bits, %g to %g by %g, error %v", c.text, f, f.Width(), f.Min(), f.Max(), f.Step(), err)
		}
	}
	for _, bad := range []string{"", "fixed", "18", "s16", "s32.32", "u0.0", "u-900.908", "s1.1 ", "float8"} {
		if f, err := Parse(bad); err == nil {
			t.Errorf("Parse(%q) = %v, want an error", bad, f)
		}
	}
}

func TestText(t *testing.T) {
	const text = `{"Format":"s3.4","Rounding":"stochastic","Overflow":"wrap"}`
	var v struct {
		Format   Format
		Rounding Rounding
		Overflow Overflow
	}
	if err := json.Unmarshal([]byte(text), &v); err != nil {
		t.Fatal(err)
	}
	if back, _ := json.Marshal(v); string(back) != text || v.Rounding != Stochastic || v.Overflow != Wrap {
		t.Errorf("read %v, wrote %s", v, back)
	}
	for _, bad := range []string{`{"Format":"q1"}`, `{"Rounding":"up"}`, `{"Overflow":""}`} {
		if json.Unmarshal([]byte(bad), &v) == nil {
			t.Errorf("%s was accepted", bad)
		}
	}
}

func TestWhatIsNotFiniteIsClipped(t *testing.T) {
	for _, f := range []Format{{Signed: true, Int: 3, Frac: 4}, {Int: 64}, {Kind: Float16}, {Kind: BFloat16}, {Kind: Float32}, {Kind: Float64}} {
		for _, r := range roundings {
			for _, c := range [][2]float64{{math.NaN(), 0}, {math.Inf(1), f.Max()}, {math.Inf(-1), f.Min()}} {
				if got, clipped := f.Quantize(c[0], Mode{r, Wrap}, 7); got != c[1] || !clipped {
					t.Errorf("%v, %v: %g became %g, clipped %t", f, r, c[0], got, clipped)
				}
			}
		}
	}
}

func TestFloatsOverflowOnlyAfterRounding(t *testing.T) {
	for x, want := range map[float64]bool{65519: false, 65520: true, 1e300: true} {
		if got, clipped := (Format{Kind: Float16}).Quantize(x, Mode{Rounding: Even}, 0); got != 65504 || clipped != want {
			t.Errorf("%g became %g, clipped %t", x, got, clipped)
		}
	}
}

func BenchmarkQuantize(b *testing.B) {
	for _, f := range []Format{{Signed: true, Int: 16, Frac: 15}, {Kind: Float16}} {
		b.Run(f.String(), func(b *testing.B) {
			random := uint32(1)
			for b.Loop() {
				random *= 0x9e3779b9
				f.Quantize(float64(int32(random))/1e6, Mode{Rounding: Stochastic}, random)
			}
		})
	}
}
