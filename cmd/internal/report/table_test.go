package report

import (
	"slices"
	"strings"
	"testing"

	"github.com/spikefit/spikefit/internal/prose"
)

func TestTableAlignsAndKeepsNamesAsText(t *testing.T) {
	table := Table{Header: []string{"name", "n"}, Align: "l"}
	table.Add("a\x1b[2J\n", 1)
	table.Add("b", prose.Count(1234))
	var got strings.Builder
	table.Print(&got)
	if want := "  name        n\n  a�[2J�      1\n  b       1,234\n"; got.String() != want {
		t.Errorf("got\n%s\nwant\n%s", got.String(), want)
	}
}

func TestLongTextFitsTheWidth(t *testing.T) {
	words := strings.Repeat("word ", 60)
	var out strings.Builder
	Table{Rows: [][]string{{strings.Repeat("x", 150), "1", words}}}.Print(&out)
	Paragraph(&out, "warning: ", words)
	for line := range strings.SplitSeq(out.String(), "\n") {
		if len(line) > Width {
			t.Errorf("%d columns: %s", len(line), line)
		}
	}
	if x, w := strings.Count(out.String(), "x"), strings.Count(out.String(), "word"); x != 150 || w != 120 {
		t.Errorf("%d of 150 letters and %d of 120 words are left", x, w)
	}
}

func TestRoundTicks(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		want      []string
	}{
		{-0.012, 0.021, []string{"-0.01", "0.00", "0.01", "0.02"}},
		{0, 10, []string{"0", "2", "4", "6", "8", "10"}},
		{1000, 1300, []string{"1,000", "1,050", "1,100", "1,150", "1,200", "1,250", "1,300"}},
	} {
		var got []string
		for _, tick := range (roundTicks{}).Ticks(c.low, c.high) {
			got = append(got, tick.Label)
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%g to %g: got %v, want %v", c.low, c.high, got, c.want)
		}
	}
}

func TestCommandLineIsQuoted(t *testing.T) {
	if got, want := CommandLine([]string{"--set", "a=1", "it's $x"}), `spikefit --set a=1 'it'\''s $x'`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
