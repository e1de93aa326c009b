package unit

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParse(t *testing.T) {
	for _, c := range []struct {
		text, unit string
		want       float64
	}{
		{"250", "pF", 250}, {"0.25nF", "pF", 250}, {"0.25 NF", "pF", 250}, {"1e3", "", 1000}, {"1_000", "", 1000},
		{"100 µs", "ms", 0.1}, {"100 μs", "ms", 0.1}, {"100us", "ms", 0.1}, {"1e-4 s", "ms", 0.1},
		{"0.00015 s", "ms", 0.15}, {"0.08781 nA", "pA", 87.81}, {"15 min", "ms", 900_000},
		{"−0.065\u00a0V", "mV", -65}, {"12.8 kHz", "Hz", 12_800}, {"8 1/s", "Hz", 8}, {"8/s", "Hz", 8},
		{"200 mhz", "Hz", 2e8}, {"64 KiB", "B", 65_536}, {"36 Kibit", "B", 4608}, {"3 cycles", "cycles", 3},
	} {
		if got, err := Parse(c.text, c.unit); got != c.want || err != nil {
			t.Errorf("Parse(%q, %q) = %v, %v; want %v", c.text, c.unit, got, err, c.want)
		}
	}
}

func TestParseRefuses(t *testing.T) {
	for _, c := range []struct{ text, unit, want string }{
		{"5 mV", "pA", "mV is a unit of voltage; give a current"},
		{"5 nS", "pA", "nS is a unit of conductance"},
		{"5 furlongs", "ms", `unknown unit "furlongs"`},
		{"5 ms", "", "not a plain number"},
		{"1,5", "ms", "has a comma"},
		{"1 Mb", "B", "bits or bytes"},
		{"NaN", "ms", "not a finite number"}, {".inf", "ms", "not a finite number"},
		{"1e999", "ms", "not a finite number"}, {"1e308 s", "ms", "not a finite number"}, {"", "ms", "not a finite number"},
	} {
		if _, err := Parse(c.text, c.unit); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Parse(%q, %q): got %v, want %q", c.text, c.unit, err, c.want)
		}
	}
}

func TestFormatRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		name := rapid.SampledFrom([]string{"", "Hz", "B", "ms"}).Draw(t, "unit")
		x := rapid.Float64Range(-1e18, 1e18).Draw(t, "x")
		if rapid.Bool().Draw(t, "round") {
			x = math.Round(x) * rapid.SampledFrom([]float64{1024, 1e6}).Draw(t, "factor")
		}
		if got, err := Parse(Format(x, name), name); got != x || err != nil {
			t.Fatalf("%v became %q, then %v, %v", x, Format(x, name), got, err)
		}
	})
}

func FuzzParse(f *testing.F) {
	f.Add("0.25 nF", "pF")
	f.Add("−1e-4µs", "ms")
	f.Add("4 KiB", "B")
	f.Fuzz(func(t *testing.T, text, name string) {
		if x, err := Parse(text, name); err == nil && (math.IsNaN(x) || math.IsInf(x, 0)) {
			t.Fatalf("accepted %v", x)
		}
	})
}

func TestShortReadsBackEveryDigit(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		text := strconv.FormatFloat(math.Exp(10*r.Float64()), 'f', 11+r.IntN(4), 64)
		want, _ := strconv.ParseFloat(text, 64)
		if got, ok := (Scale{}).Short([]byte(text)); !ok || got != want {
			t.Fatalf("%s: got %v, %v", text, got, ok)
		}
	}
}

func TestShortHasTheBitsOfParse(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.StringMatching(`-?[0-9]{0,9}(\.[0-9]{0,9}|\.[0-9]{9,18})?`).Draw(t, "number")
		scale, _ := Between(rapid.SampledFrom([]string{"ms", "s", "ps", "min"}).Draw(t, "unit"), "ms")
		want, err := scale.Parse(number)
		if got, ok := scale.Short([]byte(number)); ok && (err != nil || math.Float64bits(got) != math.Float64bits(want)) || !ok && err == nil && len(number) < 10 {
			t.Fatalf("got %v, %v; want %v, %v", got, ok, want, err)
		}
	})
}
