package validate_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/network/simtest"
	"github.com/spikefit/spikefit/validate"
)

func TestStoreIsUsedOnlyForTheSameRuns(t *testing.T) {
	dir, rec := t.TempDir(), record(t, balanced(200), 77)
	opts := validate.Options{Store: dir}
	first := judge(t, balanced(200), opts, rec)
	again := judge(t, balanced(200), opts, rec)
	if first.GoldenReused != 0 || again.GoldenReused != 5 {
		t.Errorf("reused %d and then %d runs, want 0 and 5", first.GoldenReused, again.GoldenReused)
	}
	if again.GoldenReused = 0; !cmp.Equal(first, again) {
		t.Errorf("stored runs give another result:\n%s", cmp.Diff(first, again))
	}

	entries := simtest.Must(filepath.Glob(filepath.Join(dir, "*")))
	if err := os.Truncate(entries[0], 1000); err != nil || len(entries) != 5 {
		t.Fatalf("entries %q: %v", entries, err)
	}
	if r := judge(t, balanced(200), opts, rec); r.GoldenReused != 4 || !cmp.Equal(first.Scores, r.Scores) {
		t.Errorf("with a damaged entry, %d runs were reused or the scores changed", r.GoldenReused)
	}
	if r := judge(t, balanced(200), validate.Options{Store: dir, Seed: 2, Seeds: 4, Brief: true}, rec); r.GoldenReused != 3 {
		t.Errorf("seeds 2 to 5 reused %d runs of seeds 0 to 4", r.GoldenReused)
	}
	opts.Brief = true
	for name, change := range map[string]func(*network.Network, *network.Recording){
		"duration":  func(n *network.Network, _ *network.Recording) { n.Duration++ },
		"transient": func(n *network.Network, _ *network.Recording) { n.Transient++ },
		"weight":    func(n *network.Network, _ *network.Recording) { n.Projections[3].Weight.Std++ },
		"neurons":   func(_ *network.Network, r *network.Recording) { r.Neurons = [][]int{nil, {1, 2}} },
	} {
		net, rec := balanced(200), new(*rec)
		change(net, rec)
		if r := judge(t, net, opts, rec); r.GoldenReused != 0 {
			t.Errorf("after a change of %s, %d runs were reused", name, r.GoldenReused)
		}
	}
}

func TestSharersOfAStoreMakeEachRunOnce(t *testing.T) {
	net, opts := balanced(500), validate.Options{Store: t.TempDir(), Threads: 1, Brief: true}
	var results [2]*validate.Result
	var group errgroup.Group
	for i := range results {
		b := simtest.Must(validate.NewBaseline(net, opts))
		group.Go(func() (err error) {
			results[i], err = b.CompareRecording(t.Context(), silence(net))
			return err
		})
	}
	if err := group.Wait(); err != nil {
		t.Fatal(err)
	}
	if reused := results[0].GoldenReused + results[1].GoldenReused; reused != 5 {
		t.Errorf("%d of the 10 runs were reused, want 5", reused)
	}
}

func TestUnusableStoreOnlyWarns(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	net := balanced(200)
	if r := judge(t, net, validate.Options{Store: file}, silence(net)); len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "SPIKEFIT_CACHE") {
		t.Errorf("warnings %q", r.Warnings)
	}
}

func TestDefaultStore(t *testing.T) {
	for value, want := range map[string]string{"off": "", "elsewhere": "elsewhere"} {
		if t.Setenv("SPIKEFIT_CACHE", value); validate.DefaultStore() != want {
			t.Errorf("SPIKEFIT_CACHE=%s gives %q", value, validate.DefaultStore())
		}
	}
}
