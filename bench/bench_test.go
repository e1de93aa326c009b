package main

import (
	"io"
	"slices"
	"strings"
	"testing"
)

func TestOutputsAreRead(t *testing.T) {
	loop, err := parseLoop([]byte("build 9.5 s, 1.250 wall s per model s, 9.6e+08 synaptic events per model s; rates 0.5 3\n"))
	if err != nil {
		t.Fatal(err)
	}
	ours, err := parseJSON([]byte(`{"build_seconds": 9.5, "simulate_seconds": 5, "model_seconds": 4, "populations": [{"rate_hz": 0.5}, {"rate_hz": 3}]}`))
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range []result{loop, ours} {
		if r.build != 9.5 || r.perSecond != 1.25 || !slices.Equal(r.rates, []float64{0.5, 3}) {
			t.Errorf("got %+v", r)
		}
	}
	if _, err := parseJSON([]byte("{}")); err == nil {
		t.Error("an output without times was accepted")
	}
}

func TestTableGivesMedianRangeAndRatio(t *testing.T) {
	var out strings.Builder
	printTables(&out, &options{}, []*trial{
		{contender: contender{name: "a"}, results: []result{{perSecond: 2}}},
		{contender: contender{name: "b"}, results: []result{{perSecond: 9}, {perSecond: 3, peak: 1 << 29}, {perSecond: 5}}},
	})
	if want := "| 5 (3 to 9) | 2.50 | 0.50 |"; !strings.Contains(out.String(), want) {
		t.Errorf("no %q in\n%s", want, &out)
	}
}

func TestBadFlagsAreRefused(t *testing.T) {
	for _, args := range []string{"-threads 0", "-repeats 0", "-contenders brian", "-contenders c -c-source absent.c", "golden"} {
		if err := run(t.Context(), strings.Fields(args), io.Discard, io.Discard); err == nil {
			t.Errorf("%s was accepted", args)
		}
	}
}
