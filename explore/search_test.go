package explore

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/spikefit/spikefit/validate"
)

func TestSearchFindsWhatTheSweepFindsInFewerRuns(t *testing.T) {
	vary := []string{"weights.bits=1..4", "state.voltage=4..16:4"}
	all, _ := sweep(t, newStudy(t, vary...))
	found, err := newStudy(t, vary...).Search(t.Context(), 2)
	check(t, err)
	want := all.Smallest()
	if found.Winner == nil || want == nil || !slices.Equal(found.Winner.Values, want.Values) || found.Runs >= all.Runs {
		t.Fatalf("the search found %+v in %d runs, and the sweep %+v in %d", found.Winner, found.Runs, want, all.Runs)
	}
	if !slices.ContainsFunc(found.Neighbours, func(d Design) bool { return d.Verdict == validate.Fail }) {
		t.Errorf("no neighbour fails: %+v", found.Neighbours)
	}
}

// A scripted search has a letter for each design, by rising memory: f fails, i
// is inconclusive, p passes, and l passes on the first seeds only. u passes but
// is not sound, and s passes but is sound on the first seeds only.
func TestScriptedSearches(t *testing.T) {
	for _, c := range []struct {
		name, script, want string
	}{
		{"a pass between failures", "ffpffppp", "pass: winner [3], 0 rejected, 4 designs, 6 runs"},
		{"a lucky seed", "flfppppp", "pass: winner [4], 1 rejected, 5 designs, 8 runs"},
		{"the smallest", "pppppppp", "pass: winner [1], 0 rejected, 2 designs, 4 runs"},
		{"nothing passes", "fffflfff", "fail: winner [], 1 rejected, 8 designs, 9 runs"},
		{"losses are passed over", "ufuppppp", "pass: winner [4], 0 rejected, 5 designs, 7 runs"},
		{"losses on fresh seeds", "fspppppp", "pass: winner [3], 1 rejected, 4 designs, 7 runs"},
		{"nothing is sound", "ffufufff", "pass: winner [3], 0 rejected, 8 designs, 10 runs"},
		{"nothing stays sound", "lsffufff", "pass: winner [2], 1 rejected, 8 designs, 11 runs"},
		{"nothing is known", "ffffffii", "inconclusive: winner [], 0 rejected, 8 designs, 8 runs"},
	} {
		for _, batch := range []int{1, 3, 16} {
			if got := scriptedSearch(t, c.script, batch); got != c.want {
				t.Errorf("%s, %d at a time: got %q, want %q", c.name, batch, got, c.want)
			}
		}
	}
}

func scriptedSearch(t *testing.T, script string, batch int) string {
	l, err := newStudy(t, "weights.bits=1..8").open(2)
	check(t, err)
	l.batch = batch
	l.perform = func(_ context.Context, trials []trial) error {
		for _, trial := range trials {
			verdict, letter := validate.Fail, script[trial.Chip.Weights.Bits-1]
			sound := letter != 'u' && (letter != 's' || trial.Seed == 1)
			switch {
			case letter == 'p', letter == 'u', letter == 's', letter == 'l' && trial.Seed == 1:
				verdict = validate.Pass
			case letter == 'i':
				verdict = validate.Inconclusive
			}
			check(t, l.store.put(trial.Key, run{Outcome: Outcome{Seed: trial.Seed, Verdict: verdict, Sound: sound}}))
		}
		return nil
	}
	order, err := l.bySize(t.Context())
	check(t, err)
	found, err := l.search(t.Context(), order, 2)
	check(t, err)
	for _, d := range slices.Concat(found.Designs, found.Neighbours) {
		if listed := slices.ContainsFunc(found.Rejected, func(c Candidate) bool { return c.Values[0] == d.Values[0] }); d.Rejected != listed {
			t.Errorf("%s: design %v is marked rejected: %t, and listed so: %t", script, d.Values, d.Rejected, listed)
		}
	}
	var winner []string
	if w := found.Winner; w != nil {
		winner = w.Values
		if c := w.Confirmations; len(c) != 2 || c[0].Seed != 6 || c[1].Seed != 11 {
			t.Errorf("confirmed on %+v, want the seeds 6 and 11", c)
		}
	}
	return fmt.Sprintf("%s: winner %v, %d rejected, %d designs, %d runs", found.Verdict(), winner, len(found.Rejected), len(found.Designs), found.Runs)
}
