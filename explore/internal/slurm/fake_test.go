package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A site stands in for Slurm's commands, in the words of Slurm 22.05. Each call of
// squeue lets one waiting task run to its end.
type site struct {
	maxArray, maxSubmit int    // negative means 0, and 0 no limit
	limit               string // the line with which maxSubmit refuses
	others              int    // jobs of the same user, of which one ends with each call of squeue
	cluster             string
	refuse              func(args []string) string // sbatch's complaint, if any
	poll                func(n int) error          // is called before squeue answers
	reason              string                     // if set, no task starts
	fate                map[int]string             // the final states of tasks that do not complete

	tasks           []*siteTask
	sizes           []int // of the arrays that were accepted
	refusals, polls int
	peak            int // of the tasks in the queue
	done            map[int]int
	notes           []string
	lastArgs        []string
}

type siteTask struct {
	id, index, number int
	state, dir        string
	plain             bool
}

func (s *site) work(dir string, n int) Work {
	w := Work{Dir: dir, Command: []string{"true"}, Done: func(task int) bool { return s.done[task] > 0 }, Tick: func() {}, Submitting: func([]int) {}}
	for i := range n {
		w.Tasks = append(w.Tasks, 10+i)
	}
	return w
}

func (s *site) client() *Cluster {
	return &Cluster{Memory: "300M", tools: s.call, Notify: func(m string) { s.notes = append(s.notes, m) }}
}

func (s *site) waiting() []*siteTask {
	return slices.DeleteFunc(slices.Clone(s.tasks), func(t *siteTask) bool { return t.state != "PENDING" })
}

func option(args []string, name string) string {
	for _, arg := range slices.Backward(args) {
		if value, ok := strings.CutPrefix(arg, "--"+name+"="); ok {
			return value
		}
	}
	return ""
}

func (s *site) call(ctx context.Context, stdout io.Writer, name string, args ...string) error {
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case name == "sbatch":
		return s.sbatch(stdout, args)
	case option(args, "clusters") != s.cluster:
		return errors.New("slurm_load_jobs error: Invalid job id specified")
	case name == "squeue":
		return s.squeue(stdout, args)
	}
	for _, t := range s.waiting() {
		if slices.Contains(args, strconv.Itoa(t.id)) {
			t.state = cancelled
		}
	}
	return nil
}

func (s *site) sbatch(stdout io.Writer, args []string) error {
	numbers := strings.Split(args[len(args)-2], ",")
	plain := option(args, "array") == ""
	var complaint string
	switch {
	case !plain && s.maxArray != 0 && len(numbers) > s.maxArray:
		complaint = "Batch job submission failed: Invalid job array specification"
	case s.maxSubmit != 0 && s.others+len(s.waiting())+len(numbers) > s.maxSubmit:
		complaint = s.limit + "Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	case s.refuse != nil:
		complaint = s.refuse(args)
	}
	if complaint != "" {
		s.refusals++
		return errors.New("sbatch: error: " + complaint)
	}
	s.sizes, s.lastArgs = append(s.sizes, len(numbers)), args
	for i, text := range numbers {
		number, _ := strconv.Atoi(text)
		s.tasks = append(s.tasks, &siteTask{len(s.sizes), i, number, "PENDING", option(args, "chdir"), plain})
	}
	s.peak = max(s.peak, len(s.waiting()))
	_, err := fmt.Fprintln(stdout, strings.TrimSuffix(fmt.Sprint(len(s.sizes), ";", s.cluster), ";"))
	return err
}

func (s *site) squeue(stdout io.Writer, args []string) error {
	if s.polls++; s.poll != nil {
		if err := s.poll(s.polls); err != nil {
			return err
		}
	}
	if option(args, "user") != "" {
		fmt.Fprint(stdout, strings.Repeat("99\n", s.others))
	}
	s.others = max(s.others-1, 0)
	if waiting := s.waiting(); s.reason == "" && len(waiting) > 0 {
		if err := s.finish(waiting[0]); err != nil {
			return err
		}
	}
	if s.cluster != "" {
		fmt.Fprintln(stdout, "CLUSTER:", s.cluster)
	}
	for _, t := range s.tasks {
		if t.state == unlisted || !slices.Contains(strings.Split(option(args, "jobs"), ","), strconv.Itoa(t.id)) {
			continue
		}
		index, reason := strconv.Itoa(t.index), s.reason
		if t.plain {
			index = "N/A"
		}
		if reason == "" {
			reason = "None"
		}
		fmt.Fprintf(stdout, "%d|%s|%s|%s|%s\n", t.id, index, t.state, reason, t.dir)
	}
	return nil
}

func (s *site) finish(t *siteTask) error {
	if state, fails := s.fate[t.number]; fails {
		t.state = state
	} else {
		if t.state = "COMPLETED"; s.done == nil {
			s.done = map[int]int{}
		}
		s.done[t.number]++
	}
	return os.WriteFile(filepath.Join(t.dir, fmt.Sprintf("%d_%d.log", t.id, t.index)), []byte("first\nlast words\n"), 0o666)
}

// wantEachOnce checks that a run succeeded by running each of its n tasks once.
func (s *site) wantEachOnce(t *testing.T, n int, failures []Failure, err error) {
	t.Helper()
	if err != nil || len(failures) > 0 || len(s.done) != n || len(s.tasks) != n {
		t.Fatalf("error %v, failures %v, %d tasks submitted and %d done; want %d\n%q", err, failures, len(s.tasks), len(s.done), n, s.notes)
	}
}

func (s *site) count(text string) int { return strings.Count(strings.Join(s.notes, "\n"), text) }
