package prose

import (
	"math"
	"testing"
)

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Count(298880941), "298,880,941"}, {Count(-123), "-123"}, {Plural(1, "core"), "1 core"},
		{Number(999.7), "1,000"}, {Number(0.012345), "0.0123"}, {Number(math.NaN()), "-"},
		{Percent(0.205), "20.5%"}, {SI(8*298880941, "B"), "2.39 GB"}, {Bits(999_600), "1 Mbit"},
		{ModelTime(1500), "1.5 s"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestRequirementsAreRoundedUp(t *testing.T) {
	for x, want := range map[float64]string{0.44215: "0.443", 20: "20"} {
		if got := Number(RoundUp(x)); got != want {
			t.Errorf("%g: got %q, want %q", x, got, want)
		}
	}
}
