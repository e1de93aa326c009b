package explore

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/spikefit/spikefit/hw"
	"github.com/spikefit/spikefit/network"
	"github.com/spikefit/spikefit/validate"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newStudy(t *testing.T, vary ...string) *Study {
	t.Helper()
	s := &Study{Dir: t.TempDir(), Options: validate.Options{Seed: 1, Threads: 2}}
	var err error
	s.Network, err = network.Load("testdata/small.yaml")
	check(t, err)
	s.Chip, err = hw.Load("fpga")
	check(t, err)
	for _, text := range vary {
		axis, err := ParseAxis(text)
		check(t, err)
		s.Axes = append(s.Axes, axis)
	}
	return s
}

func sweep(t *testing.T, s *Study) (r *Result, csv string) {
	t.Helper()
	r, err := s.Sweep(t.Context())
	check(t, err)
	var buf strings.Builder
	check(t, r.WriteCSV(&buf))
	return r, buf.String()
}

func TestSweepAgreesWithCompare(t *testing.T) {
	s := newStudy(t, "weights.bits=1,3", "state.voltage=6,20")
	r, _ := sweep(t, s)
	for _, d := range r.Designs {
		chip, err := hw.Load("fpga", r.Settings(d)...)
		check(t, err)
		var bits int64
		opts := s.Options
		opts.OnImage = func(img *hw.Image) { bits = img.Budget().Bits[hw.TotalBits] }
		want, err := validate.Compare(t.Context(), s.Network, chip, opts)
		check(t, err)
		if d.Verdict != want.Verdict || d.KS != want.Worst().KS || d.BitsTotal != bits {
			t.Errorf("%v: the sweep has %+v, but Compare says %s", d.Values, d.Outcome, want.Reason)
		}
	}
}

func TestOnlyWhatIsMissingRunsAgain(t *testing.T) {
	s := newStudy(t, "weights.bits=1..4")
	_, want := sweep(t, s)
	files, err := filepath.Glob(filepath.Join(s.Dir, "*.json"))
	check(t, err)
	data, err := os.ReadFile(files[0])
	check(t, err)
	check(t, os.WriteFile(files[0], bytes.Replace(data, []byte(`"cores": `), []byte(`"cores": 1`), 1), 0o666))
	check(t, os.Truncate(files[1], 10))
	check(t, os.Remove(files[2]))

	if r, got := sweep(t, s); r.Runs != 4 || r.Reused != 1 || got != want {
		t.Errorf("reused %d of %d runs, want 1 of 4; got\n%s\nwant\n%s", r.Reused, r.Runs, got, want)
	}
}

func TestChangedInputsReuseNothing(t *testing.T) {
	first := newStudy(t, "weights.bits=2")
	sweep(t, first)
	for name, change := range map[string]func(*Study){
		"weight":    func(s *Study) { s.Network.Projections[0].Weight.Mean++ },
		"duration":  func(s *Study) { s.Network.Duration = 500 },
		"transient": func(s *Study) { s.Network.Transient = 50 },
		"chip":      func(s *Study) { s.Chip.Core.Queue++ },
		"seed":      func(s *Study) { s.Options.Seed++ },
		"seeds":     func(s *Study) { s.Options.Seeds = 4 },
	} {
		s := newStudy(t, "weights.bits=2")
		s.Dir = first.Dir
		change(s)
		if r, _ := sweep(t, s); r.Reused != 0 {
			t.Errorf("a run was reused for another %s", name)
		}
	}
}

func TestAClaimedRunIsAwaitedAndThenTakenOver(t *testing.T) {
	s := newStudy(t, "weights.bits=1,2")
	l, err := s.open(0)
	check(t, err)
	release, err := l.store.claim(l.trials[0].Key)
	check(t, err)

	// The other design is done, and the claimed one is left alone.
	ctx, cancel := context.WithCancel(t.Context())
	b, err := l.prepare(ctx, 1)
	check(t, err)
	_, err = l.performSome(ctx, b, []trial{l.trials[0], l.trials[1]})
	check(t, err)
	if left := l.missing([]trial{l.trials[0], l.trials[1]}); len(left) != 1 || left[0].Key != l.trials[0].Key {
		t.Errorf("left undone: %v", left)
	}
	cancel()
	if _, err := s.Sweep(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled sweep gives %v", err)
	}

	var g errgroup.Group
	g.Go(func() error {
		_, err := s.Sweep(t.Context())
		return err
	})
	release()
	check(t, g.Wait())
}

func TestDesignsThatCannotRunAreRows(t *testing.T) {
	s := newStudy(t, "core.memory=64,0", "weights.table=moment,float16", "weights.bits=2,16")
	r, csv := sweep(t, s)
	var got []validate.Verdict
	for _, d := range r.Designs {
		got = append(got, d.Verdict)
	}
	if got[0] != DoesNotFit || got[2] != Invalid || !r.Designs[4].Ran() || strings.Count(csv, "\n") != 9 {
		t.Errorf("verdicts %v in\n%s", got, csv)
	}
}

func TestMistakesAreFoundBeforeAnythingRuns(t *testing.T) {
	for want, vary := range map[string][]string{
		"nothing is varied": nil,
		"did you mean":      {"weights.bit=1..2"},
		"varied twice":      {"weights.bits=1", "weights.bits=2"},
		"value 2 twice":     {"weights.bits=1..2,2"},
		"weights.bits=99":   {"weights.bits=1,99"},
		"more than":         {"core.queue=1..200", "core.neurons=1..200"},
	} {
		s := newStudy(t, vary...)
		s.Starting = func(Workload) { t.Errorf("%v started", vary) }
		if _, err := s.Sweep(t.Context()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v gives the error %v, want %q", vary, err, want)
		}
	}
}

func TestPareto(t *testing.T) {
	design := func(bits int64, err float64) Design {
		return Design{Outcome: Outcome{BitsTotal: bits, Error: err, Measure: "fr", Sound: bits > 5}}
	}
	r := Result{Designs: []Design{design(10, 5), design(10, 6), design(20, 5), design(30, 1), design(30, 1), design(40, 2), {}, design(5, 3)}}
	for allow, want := range map[bool][]int{false: {0, 3, 4}, true: {3, 4, 7}} {
		r.AllowLosses = allow
		r.markPareto()
		var front []int
		for i, d := range r.Designs {
			if d.Pareto {
				front = append(front, i)
			}
		}
		if !slices.Equal(front, want) {
			t.Errorf("with losses allowed: %t, the front is %v, want %v", allow, front, want)
		}
	}
}

func TestStoredRunsServeAnyLimit(t *testing.T) {
	s := newStudy(t, "state.voltage=5,24")
	sweep(t, s)
	for limit, want := range map[float64][2]validate.Verdict{0.01: {validate.Fail, validate.Inconclusive}, 40: {validate.Fail, validate.Pass}} {
		s.Options.WithinPercent = limit
		r, _ := sweep(t, s)
		for i, d := range r.Designs {
			compared, err := validate.Compare(t.Context(), s.Network, d.Chip, s.Options)
			check(t, err)
			if r.Reused != 2 || d.Verdict != want[i] || d.Reason != compared.Reason {
				t.Errorf("within %g%%, %v: %s (%d reused), but Compare says %s", limit, d.Values, d.Reason, r.Reused, compared.Reason)
			}
		}
	}
}

func TestAPassWithinALimitTellsOfFailedScores(t *testing.T) {
	s := newStudy(t, "state.voltage=24")
	s.Options.WithinPercent = 5
	for _, c := range []struct {
		scores validate.Verdict
		change validate.Percent
		want   bool
	}{{validate.Fail, 1, true}, {validate.Pass, 1, false}, {validate.Fail, 9, false}} {
		change := validate.Change{Population: "E", Percent: c.change, Low: c.change - 1, High: c.change + 1, Real: true}
		if o := s.outcome(run{Outcome: Outcome{Verdict: c.scores}, Changes: validate.Changes{change}}); o.ScoresFail != c.want {
			t.Errorf("scores that %s and a change of %v: %+v", c.scores, c.change, o)
		}
	}
}

func TestANetworkReachesItsTasksUnchanged(t *testing.T) {
	listed, err := network.Load("../testdata/nest-cases/recurrent/network.yaml")
	check(t, err)
	listed.Projections[0].List[0].Weight = math.Copysign(0, -1)
	modelled, err := network.Load("../testdata/model-cases/izhikevich/network.yaml")
	check(t, err)
	for _, net := range []*network.Network{listed, modelled} {
		var buf bytes.Buffer
		check(t, gob.NewEncoder(&buf).Encode(pack(net)))
		var back packedNetwork
		check(t, gob.NewDecoder(&buf).Decode(&back))
		if back.unpack().Fingerprint() != net.Fingerprint() {
			t.Errorf("the fingerprint of %s changed", net.Name)
		}
	}
}
