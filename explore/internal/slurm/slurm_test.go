package slurm

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

// each runs a subtest for each case, on a clock that does not wait.
func each[C any](t *testing.T, cases map[string]C, test func(*testing.T, C)) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) { synctest.Test(t, func(t *testing.T) { test(t, c) }) })
	}
}

func wantError(t *testing.T, err error, texts ...string) {
	t.Helper()
	for _, text := range texts {
		if err == nil || !strings.Contains(err.Error(), text) {
			t.Errorf("got error %v, want %q", err, text)
		}
	}
}

func refuseMemory(args []string) string {
	if option(args, "mem") == "" {
		return ""
	}
	return "Memory specification can not be satisfied\nsbatch: error: Batch job submission failed: Requested node configuration is not available"
}

func TestWorkFitsTheSitesLimits(t *testing.T) {
	type test struct {
		site            site
		maxQueued       int
		first           []int // the sizes of the first arrays
		peak, mostTries int
	}
	const perUser = "QOSMaxSubmitJobPerUserLimit\nsbatch: error: "
	each(t, map[string]test{
		"none":             {first: []int{12}, peak: 12},
		"small arrays":     {site{maxArray: 5}, 0, []int{3, 3, 3, 3}, 12, 2},
		"no arrays":        {site{maxArray: -1}, 0, []int{1, 1}, 12, 4},
		"submit limit":     {site{maxSubmit: 4, limit: perUser}, 0, []int{3, 1, 1}, 4, 20},
		"unnamed limit":    {site{maxSubmit: 4}, 0, []int{3, 1, 1}, 4, 20},
		"other jobs":       {site{maxSubmit: 2, others: 5, limit: "AssocMaxSubmitJobLimit\nsbatch: error: "}, 0, []int{1}, 2, 30},
		"the user's limit": {site{}, 5, []int{5, 1, 1}, 5, 0},
		"no memory":        {site{refuse: refuseMemory}, 0, []int{12}, 12, 1},
		"another cluster":  {site{cluster: "other"}, 0, []int{12}, 12, 0},
	}, func(t *testing.T, c test) {
		s, dir := &c.site, t.TempDir()
		client := s.client()
		client.MaxQueued = c.maxQueued
		failures, err := client.Run(t.Context(), s.work(dir, 12))
		s.wantEachOnce(t, 12, failures, err)
		if !slices.Equal(s.sizes[:len(c.first)], c.first) || s.peak != c.peak || s.refusals > c.mostTries || HasReceipts(dir) {
			t.Errorf("arrays of %v, at most %d tasks queued, %d refusals, receipts %q", s.sizes, s.peak, s.refusals, receipts(dir))
		}
		if limit, _, named := strings.Cut(s.limit, "\n"); named && s.count(limit) != 1 {
			t.Errorf("want one note of %s in %q", limit, s.notes)
		}
	})
}

func TestRefusalsThatWaitingCannotCure(t *testing.T) {
	type test struct {
		site    site
		options []string
		want    string
	}
	complain := func(text string) site { return site{refuse: func([]string) string { return text }} }
	const policy = "\nsbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	each(t, map[string]test{
		"own memory":      {site{refuse: refuseMemory}, []string{"--mem=8G"}, "--mem 0"},
		"no job allowed":  {site{maxSubmit: -1, limit: "AssocMaxSubmitJobLimit\n"}, nil, "you have no job in the queue"},
		"denied on limit": {complain("QOSMaxWallDurationPerJobLimit" + policy), nil, "less --time"},
		"budget spent":    {complain("AssocGrpCPUMinutesLimit" + policy), nil, "AssocGrpCPUMinutesLimit"},
		"no controller":   {complain("Unable to contact slurm controller (connect failure)"), nil, "Unable to contact"},
		"always invalid":  {complain("Invalid job array specification"), nil, "Invalid job array"},
	}, func(t *testing.T, c test) {
		client, dir := c.site.client(), t.TempDir()
		client.Options = c.options
		_, err := client.Run(t.Context(), c.site.work(dir, 4))
		if wantError(t, err, c.want); HasReceipts(dir) {
			t.Error("a refusal left a receipt")
		}
	})
}

func TestHopelessReasonsStopTheWait(t *testing.T) {
	cases := map[string][2]string{}
	for advice, names := range map[string]string{
		"--time":        "QOSMaxWallDurationPerJobLimit,AssocMaxWallDurationPerJobLimit,AssocMaxCpuMinutesPerJobLimit,PartitionTimeLimit",
		"--mem":         "MaxMemPerLimit,QOSMaxMemoryPerJob,AssocMaxMemPerNode",
		"--threads":     "QOSMaxCpuPerJobLimit,AssocMaxCpuPerJobLimit",
		"--qos":         "InvalidQOS,QOSNotAllowed,QOSMinCpuNotSatisfied,QOSMaxGRESPerJob,Job's QOS not permitted to use this partition",
		"--account":     "InvalidAccount,AccountNotAllowed",
		"--sbatch":      "BadConstraints,PartitionConfig,DependencyNeverSatisfied",
		"administrator": "JobHoldMaxRequeue,launch failed requeued held",
	} {
		for name := range strings.SplitSeq(names, ",") {
			cases[name] = [2]string{name, advice}
		}
	}
	each(t, cases, func(t *testing.T, c [2]string) {
		s := &site{reason: c[0], cluster: "other"}
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		_, err := s.client().Run(ctx, s.work(t.TempDir(), 2))
		if wantError(t, err, "job 1 on other", c[0], c[1]); len(s.waiting()) > 0 {
			t.Error("the tasks were not cancelled")
		}
	})
}

func TestOtherReasonsAreReportedWhenTheyChange(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		story := []string{"PartitionDown", "JobHeldAdmin", "QOSMaxJobsPerUserLimit", "AssocGrpCpuLimit", "PartitionDown", "Priority", ""}
		s := new(site)
		s.poll = func(n int) error {
			s.reason = story[min(n/3, len(story)-1)]
			return nil
		}
		failures, err := s.client().Run(t.Context(), s.work(t.TempDir(), 2))
		s.wantEachOnce(t, 2, failures, err)
		if len(s.notes) != len(story) || s.notes[0] != "Slurm job 1 has 2 tasks." || s.count("scontrol release") != 1 {
			t.Fatalf("%q", s.notes)
		}
		for i, note := range s.notes[1:] {
			if !strings.Contains(note, "job 1: "+story[i]) {
				t.Errorf("got %q, want %s", note, story[i])
			}
		}
	})
}

func TestFailuresSayHowTheyEnded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := &site{maxArray: 3, fate: map[int]string{10: timeout, 12: outOfMemory, 13: "FAILED", 14: "NODE_FAIL", 15: unlisted}}
		failures, err := s.client().Run(t.Context(), s.work(t.TempDir(), 6))
		if err != nil || len(failures) != len(s.fate) {
			t.Fatalf("error %v, failures %v", err, failures)
		}
		want := map[int]string{10: "(TIMEOUT); give more --time", 12: "(OUT_OF_MEMORY); give more --mem", 13: "last words", 14: "NODE_FAIL", 15: "last words"}
		for _, f := range failures {
			if !strings.Contains(f.String(), want[f.Task]) {
				t.Errorf("task %d: got %q, want %q", f.Task, f, want[f.Task])
			}
		}
	})
}

func TestACancelledTaskStopsTheRun(t *testing.T) {
	each(t, map[string]string{"with a record": cancelled, "without": unlisted}, func(t *testing.T, state string) {
		s := &site{reason: "Priority"}
		s.poll = func(int) error {
			s.tasks[1].state = state
			return nil
		}
		_, err := s.client().Run(t.Context(), s.work(t.TempDir(), 3))
		if wantError(t, err, "task 1 of Slurm job 1 was cancelled"); len(s.tasks) != 3 || len(s.waiting()) > 0 {
			t.Errorf("%d tasks submitted, and %d left waiting", len(s.tasks), len(s.waiting()))
		}
	})
}

func TestASilentControllerIsWaitedFor(t *testing.T) {
	each(t, map[string]int{"for a while": maxPollErrors - 1, "not for ever": maxPollErrors}, func(t *testing.T, silent int) {
		s := new(site)
		down := errors.New("Unable to contact slurm controller")
		s.poll = func(n int) error {
			if n <= silent {
				return down
			}
			return nil
		}
		if _, err := s.client().Run(t.Context(), s.work(t.TempDir(), 2)); errors.Is(err, down) != (silent == maxPollErrors) {
			t.Errorf("got error %v", err)
		}
	})
}

// interrupt queues three of five tasks, and ends that run with a cause.
func interrupt(t *testing.T, s *site, dir string, cause error) {
	ctx, cancel := context.WithTimeoutCause(t.Context(), time.Minute, cause)
	defer cancel()
	client := s.client()
	client.MaxQueued, s.reason = 3, "Priority"
	if _, err := client.Run(ctx, s.work(dir, 5)); !errors.Is(err, context.DeadlineExceeded) {
		t.Fatalf("got error %v", err)
	}
	s.reason = ""
}

func TestAnInterruptionCancelsTheTasks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, dir := new(site), t.TempDir()
		if interrupt(t, s, dir, nil); len(s.waiting()) > 0 || HasReceipts(dir) {
			t.Errorf("%d tasks wait, with the receipts %q", len(s.waiting()), receipts(dir))
		}
	})
}

func TestALaterRunTakesOver(t *testing.T) {
	type test struct {
		meanwhile func(s *site, receipt string)
		again     int // tasks that have to be submitted a second time
	}
	rewrite := func(receipt, text string) {
		if err := os.WriteFile(receipt, []byte(text), 0o666); err != nil {
			t.Error(err)
		}
	}
	each(t, map[string]test{
		"all still wait":    {func(*site, string) {}, 0},
		"one was cancelled": {func(s *site, _ string) { s.tasks[1].state = cancelled }, 1},
		"sbatch is slow": {func(_ *site, receipt string) {
			rewrite(receipt, "10,11,12\n")
			time.AfterFunc(3*time.Second, func() { rewrite(receipt, "10,11,12\n1;other\n") })
		}, 0},
		"sbatch was killed": {func(s *site, receipt string) {
			rewrite(receipt, "10,11,12\n")
			for _, task := range s.tasks {
				task.state = unlisted
			}
		}, 3},
		"the id is another job's": {func(s *site, receipt string) {
			for _, task := range s.tasks {
				task.state, task.dir = "RUNNING", filepath.Dir(filepath.Dir(receipt))
			}
		}, 3},
	}, func(t *testing.T, c test) {
		s, dir := &site{cluster: "other"}, t.TempDir()
		interrupt(t, s, dir, ErrDetached)
		c.meanwhile(s, receipts(dir)[0])
		s.reason, s.polls = "Priority", 0
		s.poll = func(n int) error {
			if n > 1 {
				s.reason = ""
			}
			return nil
		}
		failures, err := s.client().Run(t.Context(), s.work(dir, 5))
		if err != nil || len(failures) > 0 || len(s.done) != 5 || len(s.tasks) != 5+c.again || HasReceipts(dir) {
			t.Errorf("error %v, failures %v, %d done, %d submitted\n%q", err, failures, len(s.done), len(s.tasks), s.notes)
		}
	})
}

func TestOptions(t *testing.T) {
	for option, want := range map[string]string{
		"--qos=long": "", "--exclusive": "", "-Cavx512": "", "--comment=two words": "", "--wait-all-nodes=1": "",
		"qos=long": "not one option", "--qos long": "not one option", "": "not one option", "--": "not one option",
		"--array=1-2": "leave it out", "-o/tmp/x": "leave it out", "--wait": "leave it out",
	} {
		if err := CheckOptions([]string{option}); want != "" {
			wantError(t, err, want)
		} else if err != nil {
			t.Error(err)
		}
	}
	synctest.Test(t, func(t *testing.T) {
		s := new(site)
		client := s.client()
		client.Options = []string{"--job-name=mine", "--mem-per-cpu=1G"}
		failures, err := client.Run(t.Context(), s.work(t.TempDir(), 1))
		if s.wantEachOnce(t, 1, failures, err); option(s.lastArgs, "job-name") != "mine" || option(s.lastArgs, "mem") != "" {
			t.Errorf("sbatch got %q", s.lastArgs)
		}
	})
}

func FuzzAnswers(f *testing.F) {
	f.Add("1,2\n7;other\n", "CLUSTER: other\n7|0|PENDING|Priority|/a\n7|N/A|CANCELLED|None|/a|b\n")
	f.Fuzz(func(t *testing.T, receipt, answer string) {
		a, err := parseReceipt(receipt)
		if err != nil {
			return
		}
		if strings.Trim(a.id, "0123456789") != "" || len(a.tasks) == 0 {
			t.Fatalf("accepted the id %q with the tasks %v", a.id, a.tasks)
		}
		q := queue{}
		q.add(a.cluster, answer)
		if s := q.status(a, 0); s.waitsFor() != "" && !q.holdsAny(a) {
			t.Fatalf("%+v waits, but is not in the queue", s)
		}
	})
}
