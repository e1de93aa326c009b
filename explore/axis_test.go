package explore

import (
	"slices"
	"strings"
	"testing"
)

func TestParseAxis(t *testing.T) {
	for text, want := range map[string]string{
		"k=1..4,8":          "1 2 3 4 8",
		" k = 8..17:4 ":     "8 12 16",
		"k=-1..0":           "-1 0",
		"k=s16.15, float16": "s16.15 float16",
	} {
		axis, err := ParseAxis(text)
		if got := strings.Join(axis.Values, " "); err != nil || axis.Key != "k" || got != want {
			t.Errorf("%q gives %q=%q (%v), want %q", text, axis.Key, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"k": "not key=values", "=1": "not key=values", "k=": "missing", "k=1,,2": "missing",
		"k=8..1": "empty", "k=1..8:0": "step of 0", "k=0.5..2": "whole numbers", "k=1..": "whole numbers",
		"k=0..999999999999999": "more than", "k=1..6000,1..6000": "more than",
	} {
		if _, err := ParseAxis(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives the error %v, want %q", text, err, want)
		}
	}
}

func TestGridOrderAndNeighbours(t *testing.T) {
	g := grid{{"a", []string{"1", "2"}}, {"b", []string{"x", "y", "z"}}}
	if got := g.settings(g.values(3)); g.size() != 6 || !slices.Equal(got, []string{"a=2", "b=x"}) {
		t.Errorf("design 3 of %d is %v", g.size(), got)
	}
	for design, want := range map[int][]int{1: {4, 0, 2}, 2: {5, 1}, 3: {0, 4}} {
		if got := g.neighbours(design); !slices.Equal(got, want) {
			t.Errorf("design %d has the neighbours %v, want %v", design, got, want)
		}
	}
}
